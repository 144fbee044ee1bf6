# Are the braces of the timber building of Rubio González (2020) its main system, by NCh3411? Chapter VIII, along X.
#
# Unmarked values are the publication's. DERIVED values follow from them. ASSUMED values are not in its text.
building: ../models/timber-hybrid-x.yaml

# Table 5.2. ASSUMED: the bays. Eight braces a storey fit the floors' weights and the braces' printed shear.
variants:
  # ASSUMED: Jennings' form of the law stands for Ruaumoko's bounded one, whose equation is not in the text.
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

# The publication adjusts its four records to 1.17 times the design spectrum, each alone, and gives no method. Here the
# three built-in pairs that fit best are matched. To use the originals, put the `files` of timber-hybrid-x.yaml in place
# of `suite`, and remove `select`.
motions:
  suite: fema-p695-far-field
  target:
    spectrum: {kind: nch3411, zone: 3, soil: D, site: {a: 0.48 g}}  # ASSUMED: the ground's S A0 of NCh433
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

# OpenSees' twin of the flag reloads a step late, so the audit can fail on the SMA's floor accelerations. The engines
# draw together as the step shrinks: see ../docs/theory/cases/timber-hybrid.md.
solver: {time_step: 0.002 s, free_vibration: 10 s}  # ASSUMED
