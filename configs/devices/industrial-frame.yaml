# The braces, struts and anchor bolts of a filter-press building.
#
#   quakesweep design configs/devices/industrial-frame.yaml
#
# Rojo Bolado, M. (2023). Evaluación de los requisitos de la sección de análisis especiales de NCh2369:2023 en un
# edificio de minería no metálica. Master's report, Pontificia Universidad Católica de Chile.
# The names and table numbers are those of Rojo's report. X is the long direction.

devices:
  # Braces: sections from Tab. II-9, lengths from Tab. II-10, forces from Tab. II-8.
  A1: &A1  # X, below the platform
    kind: buckling_brace
    section: {depth: 100 mm, width: 100 mm, thickness: 8 mm}
    steel: &plate  # A36, §III.3 and §III.4
      elastic_modulus: 2040 tonf/cm2
      yield_stress: 2.53 tonf/cm2
      tensile_strength: 4.08 tonf/cm2
      expected_yield_ratio: 1.3
      expected_tensile_ratio: 1.2
    length: 591 cm
    effective_length_factor: 0.5  # assumed: not stated, but it gives the slenderness in Tab. II-10
    clear_length: 430 cm  # assumed: not stated, but it gives the yield deformation in Tab. III-2
    importance: 1.2
    tension: 23.7 tonf
    compression: 28.9 tonf
  A2: &A2  # X, above
    <<: *A1
    section: {depth: 100 mm, width: 100 mm, thickness: 5 mm}
    length: 576 cm
    tension: 6.5 tonf
    compression: 6.9 tonf
  A3: &A3  # Y, below
    <<: *A1
    section: {depth: 150 mm, width: 150 mm, thickness: 8 mm}
    length: 602 cm
    tension: 44.8 tonf
    compression: 47.3 tonf
  A4: &A4  # Y, above
    <<: *A2
    length: 587 cm
    tension: 11.5 tonf
    compression: 11.8 tonf

  # Struts: Fig. II-15 to II-18. Assumed: a panel is half as high as its column, which gives the angles in Tab. II-13.
  V1:
    kind: strut
    brace: *A1
    length: 435 cm
    panel_height: 401.5 cm
    section: {depth: 250 mm, width: 250 mm, flange_thickness: 10 mm, web_thickness: 6 mm}
    steel: *plate
  V2:
    kind: strut
    brace: *A2
    length: 435 cm
    panel_height: 388.5 cm
    section: &HN20 {depth: 200 mm, width: 200 mm, flange_thickness: 10 mm, web_thickness: 6 mm}
    steel: *plate
  V3:
    kind: strut
    brace: *A3
    length: 450 cm
    panel_height: 401.5 cm
    section: {depth: 250 mm, width: 250 mm, flange_thickness: 16 mm, web_thickness: 8 mm}
    steel: *plate
  V4:
    kind: strut
    brace: *A4
    length: 450 cm
    panel_height: 388.5 cm
    section: *HN20
    steel: *plate

  # Anchors: Tab. II-16, §III.3 and Tab. III-1.
  anchors X: &anchors  # these fail their check by 3 %, which Rojo's report accepts
    kind: anchor_bolts
    count: 4
    diameter: 1 in
    exposed_length: 25 cm
    steel: {<<: *plate, expected_yield_ratio: 1.5}
    rupture_strain: 20 %
    importance: 1.2
    tension: 32.0 tonf
  anchors Y:
    <<: *anchors
    count: 8
    diameter: 1.5 in
    exposed_length: 30.5 cm
    tension: 129.9 tonf  # Tab. II-15 has 129.2
