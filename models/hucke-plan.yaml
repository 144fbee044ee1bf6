# A three-dimensional model of the braced Hucke building, for linear analyses only. hucke.yaml cites the thesis, and
# explains ASSUMED and CALIBRATED. The axes x and y are the thesis' X and Y. Each façade is a frame that deforms only in
# shear, so its sections are fictitious.
kind: frame
p_delta: false  # the calibrated stiffness already includes the P-Delta effect
rigid_joints: 0

plan:  # ASSUMED: a square of 7 bays of 5.6 m, with no courtyard. The building is a rhomboid.
  corners: [[-19.6 m, -19.6 m], [19.6 m, -19.6 m], [19.6 m, 19.6 m], [-19.6 m, 19.6 m]]

storeys:  # ASSUMED: equal masses
  - {height: 4.75 m, mass: 910.8 t}
  - {height: 4.25 m, mass: 910.8 t}
  - {height: 4.25 m, mass: 910.8 t}
  - {height: 4.25 m, mass: 910.8 t}

# CALIBRATED to the periods of 1.11 s and 1.14 s in table 2.8: the storey stiffness is 24660 tonf/m along x and
# 23380 tonf/m along y. Four columns act in each direction and G is 1e6 tonf/m2, so each shear area is the stiffness times
# the height, divided by 4e6 tonf/m2.
sections:
  rigid: &rigid {depth: 1 m, area: 100 m2, inertia: 10000 m4, shear_area: 100 m2, elastic_modulus: 2400000 tonf/m2}
  first x: {<<: *rigid, shear_area: 292.8 cm2}
  upper x: {<<: *rigid, shear_area: 262.0 cm2}
  first y: {<<: *rigid, shear_area: 277.6 cm2}
  upper y: {<<: *rigid, shear_area: 248.4 cm2}

frames:  # ASSUMED: all the stiffness is in the façades, and centred on the mass
  east: &x {start: [-19.6 m, -19.6 m], direction: 0 deg, bays: [39.2 m], beams: rigid, columns: [first x, upper x, upper x, upper x]}
  west: {<<: *x, start: [-19.6 m, 19.6 m]}
  south: &y {start: [-19.6 m, -19.6 m], direction: 90 deg, bays: [39.2 m], beams: rigid, columns: [first y, upper y, upper y, upper y]}
  north: {<<: *y, start: [19.6 m, -19.6 m]}

damping: {kind: modal, ratio: 5 %}  # ASSUMED
