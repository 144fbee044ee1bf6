# Half of a five-storey concrete office building, designed to the Chilean rules of the 1970s: exterior frame A
# and interior frame B. From Marambio Muñoz (2021), "Desarrollo de una estrategia de retrofit con riostras
# restringidas al pandeo (BRB) para marcos no-dúctiles de hormigón armado", Universidad de Valparaíso.
#
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in the
# publication. The publication's model cannot collapse, and the ASSUMED values allow this one to. Joint failure and shear
# failure are not modelled.
kind: frame

storeys:
  - {height: 3.5 m, mass: 230.8 t}
  - {height: 3.5 m, mass: 230.8 t}
  - {height: 3.5 m, mass: 230.8 t}
  - {height: 3.5 m, mass: 208.7 t}
  - {height: 3.5 m, mass: 199.2 t}

sections:
  beam-50x70:
    <<: &concrete {elastic_modulus: 140000 kgf/cm2}
    width: 50 cm
    depth: 70 cm
    inertia: 0.00944 m4
    hinge:
      <<: &loops
        kind: peak_oriented
        residual_strength: 0.2       # ASSUMED
        unloading_degradation: 0.3   # ASSUMED: the publication's loops do not degrade
        pinch_deformation: 0.7       # ASSUMED: moderate pinching; the publication has none
        pinch_force: 0.5             # ASSUMED
      length: 0.35 m
      strength: 37.85 tonf*m
      hardening: 0.0022
      plastic_rotation: 0.0219 rad   # DERIVED, here and below: (ultimate - yield curvature) x length
      post_cap_rotation: 0.06 rad    # ASSUMED: strength degrades beyond the ultimate curvature
  beam-40x70:
    <<: *concrete
    width: 40 cm
    depth: 70 cm
    inertia: 0.00897 m4
    hinge:
      <<: *loops
      length: 0.35 m
      strength: 37.1 tonf*m
      hardening: 0.0017
      plastic_rotation: 0.0206 rad   # DERIVED
      post_cap_rotation: 0.06 rad    # ASSUMED
  column-50-ground:
    <<: *concrete
    width: 50 cm
    depth: 50 cm
    inertia: 0.00562 m4
    tension_capacity: 178 tonf       # DERIVED, here and below: 12 bars of 26 mm at 2800 kgf/cm2
    hinge: &hinge-50
      <<: *loops
      length: 0.25 m
      hardening: 0.0774
      plastic_rotation: 0.0012 rad   # DERIVED
      post_cap_rotation: 0.06 rad    # ASSUMED
      # ASSUMED: each column keeps the strength that it has under its gravity load.
      interaction:
        - {compression: 0 tonf, moment: 38 tonf*m}
        - {compression: 159.7 tonf, moment: 55 tonf*m}
        - {compression: 319.3 tonf, moment: 52 tonf*m}
        - {compression: 479 tonf, moment: 32 tonf*m}
        - {compression: 644 tonf, moment: 0 tonf*m}
  column-50:
    <<: *concrete
    width: 50 cm
    depth: 50 cm
    inertia: 0.00576 m4
    tension_capacity: 178 tonf
    hinge: {<<: *hinge-50, hardening: 0.0806}
  column-40:
    <<: *concrete
    width: 40 cm
    depth: 40 cm
    inertia: 0.00276 m4
    tension_capacity: 178 tonf
    hinge:
      <<: *loops
      length: 0.20 m
      hardening: 0.0884
      plastic_rotation: 0.0022 rad   # DERIVED
      post_cap_rotation: 0.06 rad    # ASSUMED
      interaction:
        - {compression: 0 tonf, moment: 29 tonf*m}
        - {compression: 114.7 tonf, moment: 35 tonf*m}
        - {compression: 229.3 tonf, moment: 31 tonf*m}
        - {compression: 344 tonf, moment: 19 tonf*m}
        - {compression: 472 tonf, moment: 0 tonf*m}

# DERIVED: beam loads are 12 M / L^2, where M is the publication's end moment. Joint loads are the remainder of its nodal
# loads.
frames:
  A:
    bays: [6 m, 6 m, 6 m, 6 m]
    columns: [column-50-ground, column-50, column-50, column-40, column-40]
    beams: [beam-50x70, beam-50x70, beam-50x70, beam-40x70, beam-40x70]
    beam_loads: [1.81 tonf/m, 1.81 tonf/m, 1.81 tonf/m, 1.68 tonf/m, 1.32 tonf/m]
    joint_loads:
      - [9.6 tonf, 16.1 tonf, 15.2 tonf, 16.1 tonf, 9.6 tonf]
      - [10.3 tonf, 15.9 tonf, 15.9 tonf, 15.9 tonf, 10.3 tonf]
      - [10.0 tonf, 15.8 tonf, 15.7 tonf, 15.8 tonf, 10.0 tonf]
      - [8.3 tonf, 14.3 tonf, 13.9 tonf, 14.3 tonf, 8.3 tonf]
      - [6.2 tonf, 10.4 tonf, 10.1 tonf, 10.4 tonf, 6.2 tonf]
  B:
    bays: [6 m, 6 m, 6 m, 6 m]
    columns: [column-50-ground, column-50, column-50, column-40, column-40]
    beams: [beam-50x70, beam-50x70, beam-50x70, beam-40x70, beam-40x70]
    beam_loads: [2.79 tonf/m, 2.79 tonf/m, 2.79 tonf/m, 2.74 tonf/m, 2.03 tonf/m]
    joint_loads:
      - [14.4 tonf, 24.5 tonf, 23.3 tonf, 24.5 tonf, 14.4 tonf]
      - [14.8 tonf, 23.2 tonf, 23.4 tonf, 23.2 tonf, 14.8 tonf]
      - [14.8 tonf, 23.6 tonf, 23.7 tonf, 23.6 tonf, 14.8 tonf]
      - [12.7 tonf, 22.0 tonf, 21.6 tonf, 22.0 tonf, 12.7 tonf]
      - [10.1 tonf, 16.4 tonf, 16.2 tonf, 16.4 tonf, 10.1 tonf]

damping: {kind: modal, ratio: 0.05}   # ASSUMED: the same 5 % in every mode
p_delta: true                         # ASSUMED: the publication omits P-Delta
