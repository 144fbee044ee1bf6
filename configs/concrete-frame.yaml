# The concrete frame of Marambio Muñoz (2021), bare and retrofitted, with the publication's hysteretic models and
# analyses. The building file has the full citation. ../docs/theory/cases/concrete-frame.md says which results are
# reproduced.
#
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in the
# publication. Nothing in this model can fail, so its drifts do not indicate collapse. For an incremental dynamic analysis
# (IDA) of this frame, see demo.yaml.
building: ../models/concrete-frame.yaml

variants:
  bare: []

  # Jackets on all columns, and buckling-restrained braces (BRBs) in the two central bays of the exterior frame, from the
  # input listing in Annex III. ASSUMED: the gravity loads remain those of the bare frame. Those in the listing are 2.8 %
  # higher.
  braced:
    - jackets:
        storeys: [1, 2, 3]
        added_mass: 19.2 t
        section:
          depth: 50 cm  # for the joint size: the listing keeps the bare frame's rigid ends. The column is 70 cm square.
          area: 0.49 m2
          shear_area: 0.408 m2
          inertia: 0.01222 m4
          tension_capacity: 476 tonf        # DERIVED: the existing bars, plus 28 bars of 22 mm
          elastic_modulus: 2534563 tonf/m2
          hinge:
            <<: &loops {kind: takeda, unloading_degradation: 0, reloading_stiffening: 0.5}
            length: 0.35 m
            hardening: 0.1362
            interaction:  # ASSUMED: evaluated at the gravity load, ignoring the forces from the braces
              - {compression: 0 tonf, moment: 118 tonf*m}
              - {compression: 233 tonf, moment: 153 tonf*m}
              - {compression: 466 tonf, moment: 160 tonf*m}
              - {compression: 699 tonf, moment: 140 tonf*m}
    - jackets:
        storeys: [4, 5]
        added_mass: 16 t  # DERIVED: the mean of the two floors' 16.3 and 15.8 t
        section:
          depth: 40 cm  # for the joint size. The column is 60 cm square.
          area: 0.36 m2
          shear_area: 0.30 m2
          inertia: 0.00668 m4
          tension_capacity: 508 tonf        # DERIVED: the existing bars, plus 24 bars of 25 mm
          elastic_modulus: 2534563 tonf/m2
          hinge:
            <<: *loops
            length: 0.30 m
            hardening: 0.1656
            interaction:
              - {compression: 0 tonf, moment: 110 tonf*m}
              - {compression: 175 tonf, moment: 128 tonf*m}
              - {compression: 350 tonf, moment: 130 tonf*m}
              - {compression: 525 tonf, moment: 117 tonf*m}
    # ASSUMED: Jennings' form of the Ramberg-Osgood model replaces Ruaumoko's bounded form, whose equation the publication
    # does not give.
    - braces:
        <<: &brbs {layout: two_storey_x, frames: [A], bays: [2, 3]}
        storeys: [1, 2]
        law: {kind: ramberg_osgood, stiffness: 25935 tonf/m, strength: 93 tonf, exponent: 15}
    - braces:
        <<: *brbs
        storeys: [3, 4]
        law: {kind: ramberg_osgood, stiffness: 21646 tonf/m, strength: 77.6 tonf, exponent: 15}
    - braces:  # Table 7.2. The listing has 180 tonf in compression, which is taken to be an error.
        <<: *brbs
        storeys: [5]
        law: {kind: ramberg_osgood, stiffness: 8645 tonf/m, strength: 31 tonf, exponent: 15}

# The listing gives the braced frame's beams the elastic modulus of the jackets, although section 7.2.1 says that they are
# unchanged. The first value is the beams' own modulus. The second is the listing's, which the published results use.
parameters:
  beams: {sets: [building.sections.beam-50x70.elastic_modulus, building.sections.beam-40x70.elastic_modulus]}
sweeps:
  braced:
    grid: {beams: [1400000 tonf/m2, 2534563 tonf/m2]}

# Forces are those of half the building. Each analysis is run on every variant.
analyses:
  modes: {kind: modal}
  # The 1972 code takes the average of this SRSS and the absolute sum of the modes.
  NCh433 of 1972: {kind: response_spectrum, spectrum: {kind: nch433_1972, soil: soft}, combination: srss}
  # For the braced frame, scale this result to the code's maximum base shear, which is 0.168 of the weight.
  NCh433 elastic: {kind: response_spectrum, spectrum: &site {kind: nch433, zone: 3, soil: D}}
  # For the bare frame only. DERIVED: T* is that of this model. The publication's design model has 0.99 s.
  NCh433 design: {kind: response_spectrum, spectrum: {<<: *site, r0: 11, t_star: 0.875 s}}
  pushover: {kind: pushover, pattern: triangular, roof_drift: 2.5 %}  # ASSUMED: the load pattern and the target drift
  cyclic push: {kind: cyclic_push, pattern: triangular, amplitudes: [0.5 %, 1 %, 2 %]}  # ASSUMED: the amplitudes

# Of the publication's five records, only Sylmar is built in. The rotation aligns its axes with north, so that the record
# RSN1086_x is Sylmar 360 (0.84 g). The publication does not use the other 27 records.
motions:
  suite: fema-p695-near-field-pulse
  steps:
    - rotate: {angle: -32 deg}

# To run the publication's records, replace the block above with the one below, and give each file's units and time step.
# Table 6.4 identifies the components only by their PGA.
#
# motions:
#   files:
#     - {path: llolleo-1985.txt, units: g, dt: 0.005 s}         # 0.71 g
#     - {path: vina-del-mar-1985.txt, units: g, dt: 0.005 s}    # 0.36 g
#     - {path: concepcion-2010.txt, units: g, dt: 0.005 s}      # 0.47 g
#     - {path: christchurch-2011.txt, units: g, dt: 0.005 s}    # 0.71 g, at the hospital
#     - {path: sylmar-1994.txt, units: g, dt: 0.02 s}           # 0.84 g

intensity: {kind: pga}
procedure: {kind: cloud}  # each record once, unscaled

limit_states:
  drift: {peak_drift: 2.5 %}
  brace stroke: {peak_device_deformation: 5 cm}

# The publication's time step is 0.005 s for the bare frame, and 0.003 s for the braced frame.
solver: {engine: native, time_step: 0.005 s, free_vibration: 20 s}

audit: false  # neither hysteretic model has an OpenSees equivalent
