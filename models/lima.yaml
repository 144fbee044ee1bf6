# The superstructure of a five-storey concrete building in Lima, above its isolation slab.
# Chumpitaz Martinez, J. H. (2017). Procedimientos de análisis y diseño para edificios sísmicamente aislados en el
# Perú: Anexos. Civil engineering thesis, Pontificia Universidad Católica del Perú.
#
# The annexes give no sections, so this is a shear building, with two springs along x and two along y in each storey.
# ASSUMED values are not in the thesis, DERIVED values are computed from its data, and CALIBRATED values are fitted to its
# results.
kind: frame

plan:
  corners: [[-12 m, -12 m], [12 m, -12 m], [12 m, 12 m], [-12 m, 12 m]]  # annex 4
  accidental_eccentricity: {y: 5 %}  # towards +y in annex 9. Its size is ASSUMED.

# ASSUMED: equal storeys within the height of 20 m in annex 4. Six equal levels, including the isolation slab, share the
# 4553.7 tonf of table A8.1.
storeys:
  - &storey {height: 4 m, mass: 758.95 t}
  - *storey
  - *storey
  - *storey
  - *storey

# ASSUMED: 2 % above the bearings, and none across them.
damping: {kind: modal, ratio: 2 %}

# Two lines of springs at 8.485 m from the centre have the same torsional stiffness as five equal frames spaced at 6 m.
# The grid is DERIVED from the 25 supports. Each line is named after its side, and each node after its floor.
nodes:
  S0: {at: [0 m, -8.485 m, 0 m], support: fixed}
  S1: {at: [0 m, -8.485 m, 4 m]}
  S2: {at: [0 m, -8.485 m, 8 m]}
  S3: {at: [0 m, -8.485 m, 12 m]}
  S4: {at: [0 m, -8.485 m, 16 m]}
  S5: {at: [0 m, -8.485 m, 20 m]}
  N0: {at: [0 m, 8.485 m, 0 m], support: fixed}
  N1: {at: [0 m, 8.485 m, 4 m]}
  N2: {at: [0 m, 8.485 m, 8 m]}
  N3: {at: [0 m, 8.485 m, 12 m]}
  N4: {at: [0 m, 8.485 m, 16 m]}
  N5: {at: [0 m, 8.485 m, 20 m]}
  W0: {at: [-8.485 m, 0 m, 0 m], support: fixed}
  W1: {at: [-8.485 m, 0 m, 4 m]}
  W2: {at: [-8.485 m, 0 m, 8 m]}
  W3: {at: [-8.485 m, 0 m, 12 m]}
  W4: {at: [-8.485 m, 0 m, 16 m]}
  W5: {at: [-8.485 m, 0 m, 20 m]}
  E0: {at: [8.485 m, 0 m, 0 m], support: fixed}
  E1: {at: [8.485 m, 0 m, 4 m]}
  E2: {at: [8.485 m, 0 m, 8 m]}
  E3: {at: [8.485 m, 0 m, 12 m]}
  E4: {at: [8.485 m, 0 m, 16 m]}
  E5: {at: [8.485 m, 0 m, 20 m]}

# The stiffness is CALIBRATED to the ratio of roof to slab displacement in annex 3, which is 1.16. It is 41770 tonf/m in
# every storey, plus the stiffness lost to P-Delta. The fixed-base period is then 0.95 s.
#
# THE STRENGTH IS ASSUMED, because the thesis' frame is elastic. The first storey has 634 tonf. That is the 507 tonf that
# the bearings carry at their static design displacement, divided by a reduction factor of 2, and multiplied by an
# overstrength of 2.5. The strengths of the upper storeys follow a triangular load pattern.
springs:
  S1:
    nodes: [S0, S1]
    direction: x
    law: &first
      kind: peak_oriented
      stiffness: 21359 tonf/m
      strength: 317 tonf
      hardening: 0.02              # ASSUMED, as are the rest: a ductile frame
      plastic_deformation: 10 cm   # a drift of 2.5 %
      post_cap_deformation: 40 cm  # a drift of 10 %
      residual_strength: 0.2
  S2: {nodes: [S1, S2], direction: x, law: &second {<<: *first, stiffness: 21264 tonf/m, strength: 296 tonf}}
  S3: {nodes: [S2, S3], direction: x, law: &third {<<: *first, stiffness: 21170 tonf/m, strength: 254 tonf}}
  S4: {nodes: [S3, S4], direction: x, law: &fourth {<<: *first, stiffness: 21075 tonf/m, strength: 190 tonf}}
  S5: {nodes: [S4, S5], direction: x, law: &fifth {<<: *first, stiffness: 20980 tonf/m, strength: 106 tonf}}
  N1: {nodes: [N0, N1], direction: x, law: *first}
  N2: {nodes: [N1, N2], direction: x, law: *second}
  N3: {nodes: [N2, N3], direction: x, law: *third}
  N4: {nodes: [N3, N4], direction: x, law: *fourth}
  N5: {nodes: [N4, N5], direction: x, law: *fifth}
  W1: {nodes: [W0, W1], direction: y, law: *first}
  W2: {nodes: [W1, W2], direction: y, law: *second}
  W3: {nodes: [W2, W3], direction: y, law: *third}
  W4: {nodes: [W3, W4], direction: y, law: *fourth}
  W5: {nodes: [W4, W5], direction: y, law: *fifth}
  E1: {nodes: [E0, E1], direction: y, law: *first}
  E2: {nodes: [E1, E2], direction: y, law: *second}
  E3: {nodes: [E2, E3], direction: y, law: *third}
  E4: {nodes: [E3, E4], direction: y, law: *fourth}
  E5: {nodes: [E4, E5], direction: y, law: *fifth}
