# INVENTED: a four-storey concrete office building that illustrates the keys of a three-dimensional model.
# No value comes from a real building or a design.
#
# Frames A and C resist along x. Along y, a wall at the west end is far stiffer than frames 1 and 4, which causes torsion.
#
#   y
#   12  +-------+-------+-------+  C
#       |  #                    |
#       |  # west               |
#    0  +-------+-------+-------+  A
#       1                       4
#       0       6       12      18  x, in m
kind: frame

plan:
  corners: [[0 m, 0 m], [18 m, 0 m], [18 m, 12 m], [0 m, 12 m]]
  accidental_eccentricity: {x: 5 %}  # away from the wall

storeys:
  - {height: 4.0 m, mass: 190 t}
  - {height: 3.4 m, mass: 185 t}
  - {height: 3.4 m, mass: 185 t}
  - {height: 3.4 m, mass: 150 t}

damping: {kind: modal, ratio: 3 %}

sections:  # the moments of inertia are those of cracked sections
  column:  # square, since the corner columns bend in two frames
    width: 60 cm
    depth: 60 cm
    inertia: 0.0054 m4
    elastic_modulus: 27 GPa
    tension_capacity: 2300 kN
    compression_capacity: 11000 kN
    hinge:
      <<: &loops
        kind: peak_oriented
        hardening: 0.01
        post_cap_rotation: 0.10 rad
        residual_strength: 0.2
        unloading_degradation: 0.3
      length: 30 cm
      strength: 620 kN*m
      plastic_rotation: 0.02 rad
  beam:
    width: 35 cm
    depth: 65 cm
    inertia: 0.0032 m4
    elastic_modulus: 27 GPa
    hinge: {<<: *loops, length: 30 cm, strength: 260 kN*m, negative_strength: 400 kN*m, plastic_rotation: 0.03 rad}
  wall:
    width: 25 cm
    depth: 4 m
    inertia: 0.55 m4
    elastic_modulus: 27 GPa

frames:
  A: &long
    start: [0 m, 0 m]
    direction: 0 deg
    bays: [6 m, 6 m, 6 m]
    columns: column
    beams: beam
    beam_loads: 24 kN/m
  C: {<<: *long, start: [0 m, 12 m]}
  1: &short
    start: [0 m, 0 m]
    direction: 90 deg
    bays: [6 m, 6 m]
    columns: column
    beams: beam
    beam_loads: 12 kN/m
  4: {<<: *short, start: [18 m, 0 m]}

walls:
  west:
    centre: [3 m, 6 m]
    direction: 90 deg
    sections: wall
    loads: 300 kN
    base_hinge: {<<: *loops, length: 60 cm, hardening: 0.005, strength: 7000 kN*m, plastic_rotation: 0.012 rad}
