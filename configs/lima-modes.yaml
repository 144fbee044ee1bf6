# Modal analysis of the Lima building, on a fixed base and on linear bearings. The building file cites Chumpitaz (2017).
building: ../models/lima.yaml

variants:
  fixed base: []

  # The bearings have the effective stiffness of table A7.2, and the same positions as in lima.yaml.
  isolated:
    - isolation:
        slab_mass: 758.95 t
        bearings:
          - kind: low_damping_rubber  # AS1
            stiffness: 83.66 tonf/m
            at: [[-6 m, -6 m], [0 m, -6 m], [6 m, -6 m], [-6 m, 0 m], [0 m, 0 m], [6 m, 0 m],
                 [-6 m, 6 m], [0 m, 6 m], [6 m, 6 m]]
          - kind: low_damping_rubber  # AS2
            stiffness: 105.91 tonf/m
            at: [[-12 m, -12 m], [-6 m, -12 m], [0 m, -12 m], [6 m, -12 m], [12 m, -12 m],
                 [-12 m, -6 m], [12 m, -6 m], [-12 m, 0 m], [12 m, 0 m], [-12 m, 6 m], [12 m, 6 m],
                 [-12 m, 12 m], [-6 m, 12 m], [0 m, 12 m], [6 m, 12 m], [12 m, 12 m]]

analyses:
  modes: {kind: modal}
