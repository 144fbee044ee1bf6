# One frame of a three-storey concrete building. All its numbers are illustrative.
kind: frame

# Storeys are listed from the ground up. A storey's mass is that of the floor above it.
storeys:
  - {height: 3.6 m, mass: 70 t}
  - {height: 3.2 m, mass: 70 t}
  - {height: 3.2 m, mass: 55 t}

sections:
  column:
    width: 45 cm
    depth: 45 cm
    inertia: 170000 cm4   # of the cracked section
    elastic_modulus: 23 GPa
    tension_capacity: 1000 kN   # the report warns if a run exceeds either axial capacity
    compression_capacity: 5000 kN
    hinge:
      kind: peak_oriented
      length: 25 cm
      strength: 220 kN*m
      hardening: 0.5 %
      plastic_rotation: 0.02 rad    # from yield to the peak strength
      post_cap_rotation: 0.08 rad   # from the peak to zero strength, ignoring the residual strength
      residual_strength: 0.2
  beam:
    width: 30 cm
    depth: 60 cm
    inertia: 220000 cm4
    elastic_modulus: 23 GPa
    hinge: {kind: bilinear, length: 30 cm, strength: 200 kN*m, hardening: 0.5 %}

# `columns`, `beams` and loads take one value for all, or a list with an entry for each storey.
frames:
  A:
    bays: [6 m, 6 m, 6 m]
    columns: column
    beams: beam
    beam_loads: [30 kN/m, 30 kN/m, 22 kN/m]

damping: {kind: rayleigh, ratio: 5 %, modes: [1, 3]}
p_delta: true
