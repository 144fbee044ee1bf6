# This is industrial-frame.yaml, which cites the source and marks the assumptions, with one change from Rojo's model: a
# bolt that has stretched stays slack until its column lifts that far again. As in that file, the study must add the
# braces.
kind: frame

plan:
  corners: [[0 m, 0 m], [16.3 m, 0 m], [16.3 m, 12.5 m], [0 m, 12.5 m]]

storeys:
  - {height: 401.5 cm, mass: 1 t}
  - {height: 401.5 cm, mass: 258.4 t}
  - {height: 388.5 cm, mass: 1 t}
  - {height: 388.5 cm, mass: 40 t}

sections:
  HN30x128: &steel
    {depth: 30 cm, area: 162.72 cm2, inertia: 9904 cm4, shear_area: 110 cm2,
     elastic_modulus: 2040 tonf/cm2, poisson_ratio: 0.3}
  HN30x180: {<<: *steel, area: 229.76 cm2, inertia: 14408 cm4, shear_area: 160 cm2}
  IN30x50.7: {<<: *steel, depth: 20 cm, area: 64.56 cm2, inertia: 1600 cm4, shear_area: 40 cm2}
  strut: {<<: *steel, depth: 25 cm, area: 63.8 cm2, inertia: 1 cm4}
rigid_joints: 0

frames:
  south: &long
    start: [3.8 m, 0 m]
    direction: 0 deg
    bays: [435 cm, 435 cm]
    columns: [HN30x128, HN30x128, IN30x50.7, IN30x50.7]
    beams: strut
    joint_loads: [0 tonf, 35.1 tonf, 0 tonf, 3.7 tonf]
    supports: pinned
    anchors:
      - pedestal_stiffness: 4134 tonf/cm
        design: &bolts
          kind: anchor_bolts
          count: 4
          diameter: 1 in
          exposed_length: 25 cm
          steel:
            elastic_modulus: 2040 tonf/cm2
            yield_stress: 2.53 tonf/cm2
            tensile_strength: 4.08 tonf/cm2
            expected_yield_ratio: 1.5
            expected_tensile_ratio: 1.2
          rupture_strain: 20 %
          importance: 1.2
  north: {<<: *long, start: [3.8 m, 12.5 m]}
  west: &short
    start: [0 m, 4 m]
    direction: 90 deg
    bays: [450 cm]
    columns: [HN30x180, HN30x180, IN30x50.7, IN30x50.7]
    beams: strut
    joint_loads: [0 tonf, 9.5 tonf, 0 tonf, 4.8 tonf]
    supports: pinned
    anchors:
      - pedestal_stiffness: 5837 tonf/cm
        design: {<<: *bolts, count: 8, diameter: 1.5 in, exposed_length: 30.5 cm}
  east: {<<: *short, start: [16.3 m, 4 m]}

damping: {kind: rayleigh, ratio: 2 %, periods: [0.064 s, 0.48 s]}
