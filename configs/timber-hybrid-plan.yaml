# Three-dimensional modal analysis and NCh433 checks of the timber building of Rubio González (2020), which the building
# file cites in full. Buckling-restrained and shape-memory-alloy braces behave alike until they yield, so one variant
# represents both.
#
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in its text.
building: ../models/timber-hybrid-plan.yaml

# ASSUMED: the braced bays, and the stiffnesses of Table 5.2. The publication's design model had softer braces
# (section 5.2), but it does not say how much softer.
variants:
  braced:
    - braces:
        <<:
          - &along-x {layout: two_storey_x, frames: [A, G], bays: [1, 3]}
          - &lower {storeys: [1, 2, 3, 4], law: {kind: elastic, stiffness: 58086 tonf/m}}
    - braces: {<<: [*along-x, &middle {storeys: [5, 6, 7, 8], law: {kind: elastic, stiffness: 42227 tonf/m}}]}
    - braces: {<<: [*along-x, &upper {storeys: [9, 10, 11, 12], law: {kind: elastic, stiffness: 12590 tonf/m}}]}
    - braces: {<<: [&along-y {layout: two_storey_x, frames: [2-south, 2-north, 4-south, 4-north], bays: [1]}, *lower]}
    - braces: {<<: [*along-y, *middle]}
    - braces: {<<: [*along-y, *upper]}

analyses:
  modes: {kind: modal}
  elastic x: {kind: response_spectrum, spectrum: &site {kind: nch433, zone: 3, soil: D}}
  elastic y: {kind: response_spectrum, spectrum: *site, direction: y}

checks:
  NCh433 x: {kind: nch433, analysis: elastic x, r: 5.5, r0: 7}
  NCh433 y: {kind: nch433, analysis: elastic y, r: 5.5, r0: 7}
