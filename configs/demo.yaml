# Compares bracing and base isolation for a non-ductile concrete frame, under the 44 far-field records of FEMA P695.
#
# The frame, its jackets and its braces are from Marambio Muñoz (2021), which the building file cites in full. ASSUMED
# values are not in that publication, and the collapse results depend on them. DERIVED values are computed from its data.
# This is a demonstration, not an assessment of a real building.
building: ../models/rc-frame.yaml

variants:
  as-built: []

  # The published retrofit: jackets on all columns, and buckling-restrained braces (BRBs) in the two central bays of the
  # exterior frame. The beams keep their own elastic modulus here, whereas the publication's input gives them that of the
  # jackets.
  braced:
    - jackets:
        storeys: [1, 2, 3]
        added_mass: 19.2 t
        section:
          width: 70 cm
          depth: 70 cm
          inertia: 0.01222 m4
          tension_capacity: 476 tonf        # DERIVED: the existing bars, plus 28 bars of 22 mm
          elastic_modulus: 2534563 tonf/m2
          hinge:
            <<: &loops
              kind: peak_oriented
              post_cap_rotation: 0.10 rad   # ASSUMED: confined, so it loses strength more slowly than as built
              residual_strength: 0.2        # ASSUMED
              unloading_degradation: 0.3    # ASSUMED
            length: 0.35 m
            hardening: 0.1362
            plastic_rotation: 0.0034 rad    # DERIVED: (ultimate - yield curvature) x length
            interaction:                    # ASSUMED: evaluated at the gravity load, ignoring the forces from the braces
              - {compression: 0 tonf, moment: 118 tonf*m}
              - {compression: 233 tonf, moment: 153 tonf*m}
              - {compression: 466 tonf, moment: 160 tonf*m}
              - {compression: 699 tonf, moment: 140 tonf*m}
    - jackets:
        storeys: [4, 5]
        added_mass: 16 t                    # DERIVED: the mean of the two floors' 16.3 and 15.8 t
        section:
          width: 60 cm
          depth: 60 cm
          inertia: 0.00668 m4
          tension_capacity: 508 tonf        # DERIVED: the existing bars, plus 24 bars of 25 mm
          elastic_modulus: 2534563 tonf/m2
          hinge:
            <<: *loops
            length: 0.30 m
            hardening: 0.1656
            plastic_rotation: 0.0032 rad    # DERIVED
            interaction:
              - {compression: 0 tonf, moment: 110 tonf*m}
              - {compression: 175 tonf, moment: 128 tonf*m}
              - {compression: 350 tonf, moment: 130 tonf*m}
              - {compression: 525 tonf, moment: 117 tonf*m}
    # ASSUMED: bilinear braces with 2 % hardening replace the publication's Ramberg-Osgood braces.
    - braces:
        <<: &brbs
          layout: two_storey_x
          frames: [A]
          bays: [2, 3]
          core_length: 207 cm
          strain_capacity: 3 %                # ASSUMED: the cores are designed for 2.2 %
          cumulative_ductility_capacity: 400  # ASSUMED
        storeys: [1, 2]
        law: {kind: bilinear, stiffness: 25935 tonf/m, strength: 93 tonf, hardening: 0.02}
    - braces:
        <<: *brbs
        storeys: [3, 4]
        law: {kind: bilinear, stiffness: 21646 tonf/m, strength: 77.6 tonf, hardening: 0.02}
    - braces:
        <<: *brbs
        storeys: [5]
        law: {kind: bilinear, stiffness: 8645 tonf/m, strength: 31 tonf, hardening: 0.02}

  # Lead-rubber bearings under the frame as built. All values are ASSUMED, because the publication has no isolation.
  isolated:
    - isolation:
        slab_mass: 230 t
        period: 3.5 s                 # based on the post-yield stiffness
        strength_ratio: 0.06          # characteristic strength divided by the weight
        displacement_capacity: 60 cm  # the bearings fail here, or the slab hits the moat wall

motions:
  suite: fema-p695-far-field

# All three variants share one intensity measure: the average Sa from the braced frame's period to the isolated period.
intensity: {kind: average_sa, periods: [0.4 s, 3.5 s]}

procedure: {kind: ida, tolerance: 2 %}  # by default, up to an intensity of 5 in the unit of the measure

limit_states:
  drift: {peak_drift: 2.5 %}                # the publication's limit
  residual: {residual_drift: 0.5 %}         # ASSUMED
  acceleration: {peak_acceleration: 0.6 g}  # ASSUMED: on any floor, including the lowest
  collapse: {peak_drift: 6 %}               # ASSUMED. Failure of a brace or bearing is also a collapse, and usually occurs first.

solver: {engine: native, time_step: 0.005 s, free_vibration: 20 s}
