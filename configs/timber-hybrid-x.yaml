# The timber building of Rubio González (2020) along X, with buckling-restrained (BRB) or shape-memory-alloy (SMA) braces.
# The building file has the full citation. ../docs/theory/cases/timber-hybrid.md says which results are reproduced.
#
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in its text.
# Nothing in this study can fail, so its drifts do not indicate collapse. For an incremental dynamic analysis, see
# timber-hybrid-ida.yaml.
building: ../models/timber-hybrid-x.yaml

# From Table 5.2. ASSUMED: the braced bays. Eight braces per storey agree with the floor weights and with the published
# shear in the braces.
variants:
  # ASSUMED: Jennings' form of the Ramberg-Osgood model replaces Ruaumoko's bounded form, whose equation the publication
  # does not give.
  BRB:
    - braces:
        <<: &bays {layout: two_storey_x, frames: [A, G], bays: [1, 3]}
        storeys: [1, 2, 3, 4]
        law: {<<: &brb {kind: ramberg_osgood, exponent: 15}, stiffness: 58086 tonf/m, strength: 171 tonf}
    - braces: {<<: *bays, storeys: [5, 6, 7, 8], law: {<<: *brb, stiffness: 42227 tonf/m, strength: 133 tonf}}
    - braces: {<<: *bays, storeys: [9, 10, 11, 12], law: {<<: *brb, stiffness: 12590 tonf/m, strength: 47 tonf}}
  SMA:
    - braces:
        <<: *bays
        storeys: [1, 2, 3, 4]
        law: {<<: &sma {kind: flag, hardening: 5 %, flag_height: 0.5}, stiffness: 58086 tonf/m, strength: 171 tonf}
    - braces: {<<: *bays, storeys: [5, 6, 7, 8], law: {<<: *sma, stiffness: 42227 tonf/m, strength: 133 tonf}}
    - braces: {<<: *bays, storeys: [9, 10, 11, 12], law: {<<: *sma, stiffness: 12590 tonf/m, strength: 47 tonf}}
  elastic:  # the reference case of Table 7.2
    - braces: {<<: *bays, storeys: [1, 2, 3, 4], law: {kind: elastic, stiffness: 58086 tonf/m}}
    - braces: {<<: *bays, storeys: [5, 6, 7, 8], law: {kind: elastic, stiffness: 42227 tonf/m}}
    - braces: {<<: *bays, storeys: [9, 10, 11, 12], law: {kind: elastic, stiffness: 12590 tonf/m}}

analyses:  # ASSUMED: the target of each pushover
  modes: {kind: modal}
  pushover: {kind: pushover, pattern: triangular, roof_drift: 2.5 %}
  imposed drift: {kind: pushover, by: displacements, pattern: triangular, roof_drift: 1 %}
  cyclic push: {kind: cyclic_push, pattern: triangular, amplitudes: [0.25 %, 0.5 %, 1 %], steps: 40}

# Of the publication's four records, only Sylmar is built in. The rotation aligns its axes with north, so that the record
# RSN1086_x is Sylmar 360 (0.84 g). The publication does not use the other 27 records.
motions:
  suite: fema-p695-near-field-pulse
  steps:
    - rotate: {angle: -32 deg}

# To run the publication's records, replace the block above with the one below, and give each file's units and time step.
# Table 7.1 identifies the components only by their PGA.
#
# motions:
#   files:
#     - {path: vina-del-mar-1985.txt, units: g, dt: 0.005 s}    # 0.36 g
#     - {path: llolleo-1985.txt, units: g, dt: 0.005 s}         # 0.71 g
#     - {path: christchurch-2011.txt, units: g, dt: 0.005 s}    # 0.71 g, at the hospital
#     - {path: sylmar-1994.txt, units: g, dt: 0.02 s}           # 0.84 g

intensity: {kind: pga}
procedure: {kind: cloud}  # each record once. ASSUMED: unscaled.

limit_states:
  drift: {peak_drift: 2.5 %}
  brace stroke: {peak_device_deformation: 4.34 cm}
  wall shear: {peak_shear_utilisation: {wall: 1}}
  column shear: {peak_shear_utilisation: {column: 1}}
  wall rotation: {peak_hinge_utilisation: 1}

solver: {time_step: 0.002 s, free_vibration: 10 s}  # ASSUMED: a step short enough for the flag model's breakpoints
