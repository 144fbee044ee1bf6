# The steel filter-press building of a lithium plant, on ductile anchor bolts. From Rojo Bolado, M. (2023), "Evaluación de
# los requisitos de la sección de análisis especiales de NCh2369:2023 en un edificio de minería no metálica", master's
# report, Pontificia Universidad Católica de Chile. X is the long direction.
#
# This is the report's own model, whose bolts have kinematic hysteresis: they carry tension again as soon as a column
# lifts, and so dissipate energy in every cycle. REAL BOLTS GO SLACK, and stretch much further: see
# industrial-frame-slack.yaml.
#
# THIS FILE HAS NO BRACES, and the building is unstable without them. Each study adds its own.
# Unmarked values are from the report. DERIVED values are computed from them, ASSUMED values are not in the report, and
# CALIBRATED values are fitted to its periods. The layout is DERIVED from member lengths and forces, and is not checked
# against the report's drawings.
kind: frame

plan:
  corners: [[0 m, 0 m], [16.3 m, 0 m], [16.3 m, 12.5 m], [0 m, 12.5 m]]

# Each storey is one X-braced panel. Floor 2 is the platform, and floor 4 is at the eaves. Floors 1 and 3 have only
# struts, and are ASSUMED rigid.
# CALIBRATED: the 40 t at the eaves, out of a total of 300.4 t.
# ASSUMED: the mass is centred, and each level of struts has 1 t.
storeys:
  - {height: 401.5 cm, mass: 1 t}
  - {height: 401.5 cm, mass: 258.4 t}
  - {height: 388.5 cm, mass: 1 t}
  - {height: 388.5 cm, mass: 40 t}

# DERIVED from the plate dimensions. ASSUMED: the columns are continuous, and bend about their weak axis, in which the
# struts restrain them.
sections:
  HN30x128: &steel
    {depth: 30 cm, area: 162.72 cm2, inertia: 9904 cm4, shear_area: 110 cm2,
     elastic_modulus: 2040 tonf/cm2, poisson_ratio: 0.3}
  HN30x180: {<<: *steel, area: 229.76 cm2, inertia: 14408 cm4, shear_area: 160 cm2}
  IN30x50.7: {<<: *steel, depth: 20 cm, area: 64.56 cm2, inertia: 1600 cm4, shear_area: 40 cm2}
  strut: {<<: *steel, depth: 25 cm, area: 63.8 cm2, inertia: 1 cm4}  # pinned, so its inertia is negligible
rigid_joints: 0

# Only the braced bays are modelled. They are ASSUMED to be in the middle of each façade, and they resist the P-Delta
# effect of the rest of the weight. The loads are those of Tab. II-5, and are ASSUMED to apply to every column of a frame.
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
      - pedestal_stiffness: 4134 tonf/cm  # DERIVED: 10 EA/L of the column
        # ASSUMED: unlike in the report, the bolts are equally stiff in compression, so they keep a small tension when the
        # column rests on its pedestal.
        bolts: &bolts
          kind: takeda  # with the next two keys, kinematic loops with negligible strength in compression
          reloading_stiffening: 1
          negative_strength: 0.5 tonf  # ASSUMED
          stiffness: 1654 tonf/cm
          strength: 76.9 tonf
          hardening: 0.00272  # DERIVED: a straight line to the ultimate force
        deformation_capacity: 5 cm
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
        bolts: {<<: *bolts, stiffness: 6104 tonf/cm, strength: 346 tonf}
        deformation_capacity: 6.1 cm
  east: {<<: *short, start: [16.3 m, 4 m]}

# ASSUMED: the type of damping, and its periods. They are 0.2 and 1.5 times the period of 0.32 s used to scale the
# records.
damping: {kind: rayleigh, ratio: 2 %, periods: [0.064 s, 0.48 s]}
