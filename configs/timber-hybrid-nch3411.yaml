# Checks by NCh3411 whether the braces are the main lateral system of the timber building of Rubio González (2020). It
# follows Chapter VIII, along X.
#
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in its text.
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

# The publication adjusts each of its four records to 1.17 times the design spectrum, and does not give its method. Here,
# the three built-in pairs that fit best are spectrally matched. To use the publication's records, replace `suite` with
# the `files` of timber-hybrid-x.yaml, and remove `select`.
motions:
  suite: fema-p695-far-field
  target:
    spectrum: {kind: nch3411, zone: 3, soil: D, site: {a: 0.48 g}}  # ASSUMED: the ground acceleration S A0 of NCh433
    period: 0.67 s
    rule: {combination: component, factor: 1.17}
  steps:
    - select: {count: 3}
    - trim
    - match
    - scale: {kind: one_factor}

intensity: {kind: spectrum}
procedure: {kind: stripes, levels: [1.0]}

limit_states:
  drift: {peak_drift: 2.5 %}
  brace stroke: {peak_device_deformation: 4.34 cm}
  shear: {peak_shear_utilisation: 1}
  wall rotation: {peak_hinge_utilisation: 1}

checks:
  category 1: {kind: nch3411, stripe: 1.0, devices: braces}

# The OpenSees equivalent of the flag model reloads one time step late, so the audit can fail on the floor accelerations
# with SMA braces. The two engines converge as the step is reduced: see ../docs/theory/cases/timber-hybrid.md.
solver: {time_step: 0.002 s, free_vibration: 10 s}  # ASSUMED
