# A three-dimensional design model of a twelve-storey timber office building. It is elastic, with its walls fixed at the
# base. The study adds the braces.
#
# From Rubio González, R. A. (2020), "Análisis y Diseño Sísmico de un Edificio Híbrido de Madera Procesada (LVL, CLT)
# Combinada con Riostras de Acero con Amortiguamiento Suplementario", thesis, Universidad de Valparaíso.
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in its text.
kind: frame

# ASSUMED: the masses are at the centre. The publication also applies a 5 % accidental eccentricity for its corner drifts.
plan:
  corners: [[0 m, 0 m], [19 m, 0 m], [19 m, 22.7 m], [0 m, 22.7 m]]

storeys:
  - {height: 3 m, mass: 228.2 t}
  - {height: 3 m, mass: 222.2 t}
  - {height: 3 m, mass: 222.2 t}
  - {height: 3 m, mass: 221.8 t}
  - {height: 3 m, mass: 221.5 t}
  - {height: 3 m, mass: 221.5 t}
  - {height: 3 m, mass: 221.5 t}
  - {height: 3 m, mass: 220.7 t}
  - {height: 3 m, mass: 219.9 t}
  - {height: 3 m, mass: 219.9 t}
  - {height: 3 m, mass: 219.9 t}
  - {height: 3 m, mass: 184.4 t}

sections:
  beam: {<<: &lvl {elastic_modulus: 13200 MPa, shear_modulus: 660 MPa}, width: 50 cm, depth: 60 cm}
  c105: {<<: *lvl, width: 105 cm, depth: 105 cm}
  c85: {<<: *lvl, width: 85 cm, depth: 85 cm}
  clt-2.5:
    <<: &clt {width: 245 mm, elastic_modulus: 7222 MPa, shear_modulus: 685 MPa}  # DERIVED from its seven plies
    depth: 2.5 m
  clt-2.7: {<<: *clt, depth: 2.7 m}
  clt-3.5: {<<: *clt, depth: 3.5 m}
  clt-7.2: {<<: *clt, depth: 7.2 m}

# ASSUMED: the grid. It uses only spans that the text mentions, and they add up to the plan dimensions. Of its 4 by 5
# points, two in the core have no column. That leaves 18 columns, and the floor weights imply 17.5.
frames:
  A: &along-x
    <<: &members
      columns: [c105, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85]
      beams: beam
      supports: pinned
    bays: [6.3 m, 6.4 m, 6.3 m]
    direction: 0 deg
    start: [0 m, 0 m]
  B: {<<: *along-x, start: [0 m, 6.4 m]}
  F: {<<: *along-x, start: [0 m, 16.3 m]}
  G: {<<: *along-x, start: [0 m, 22.7 m]}
  west: &outer {<<: *members, bays: [6.4 m, 4.95 m, 4.95 m, 6.4 m], direction: 90 deg, start: [0 m, 0 m]}
  east: {<<: *outer, start: [19 m, 0 m]}
  2-south: &inner {<<: *members, bays: [6.4 m], direction: 90 deg, start: [6.3 m, 0 m]}
  2-north: {<<: *inner, start: [6.3 m, 16.3 m]}
  4-south: {<<: *inner, start: [12.7 m, 0 m]}
  4-north: {<<: *inner, start: [12.7 m, 16.3 m]}

# ASSUMED: the positions of the walls around the centre, and that only the floors connect them.
walls:
  M-B3: {sections: clt-2.7, direction: 0 deg, centre: [7.65 m, 6.4 m]}
  M-B4: {sections: clt-2.7, direction: 0 deg, centre: [11.35 m, 6.4 m]}
  M-F3: {sections: clt-2.7, direction: 0 deg, centre: [7.65 m, 16.3 m]}
  M-F4: {sections: clt-2.7, direction: 0 deg, centre: [11.35 m, 16.3 m]}
  M-C: {sections: clt-2.5, direction: 0 deg, centre: [9.5 m, 7.75 m]}
  M-E: {sections: clt-2.5, direction: 0 deg, centre: [9.5 m, 14.95 m]}
  M3-1: {sections: clt-3.5, direction: 90 deg, centre: [6.3 m, 8.15 m]}
  M3-2: {sections: clt-3.5, direction: 90 deg, centre: [6.3 m, 14.55 m]}
  M4-1: {sections: clt-3.5, direction: 90 deg, centre: [12.7 m, 8.15 m]}
  M4-2: {sections: clt-3.5, direction: 90 deg, centre: [12.7 m, 14.55 m]}
  M-9: {sections: clt-7.2, direction: 90 deg, centre: [9.5 m, 11.35 m]}

# ASSUMED: P-Delta, which the publication does not mention. The 5 % damping is that of its design spectrum.
damping: {kind: modal, ratio: 0.05}
p_delta: true
