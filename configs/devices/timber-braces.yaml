# The braces of a twelve-storey timber building, from Rubio González, R. A. (2020), "Análisis y Diseño Sísmico de un
# Edificio Híbrido de Madera Procesada (LVL, CLT) Combinada con Riostras de Acero con Amortiguamiento Suplementario",
# thesis, Universidad de Valparaíso, Tab. 4.20 to 4.25 and 5.2.
#
#   quakesweep design configs/devices/timber-braces.yaml

devices:
  storeys 1-4: &lower
    kind: brb
    rise: 300 cm
    run: 315 cm
    core: &core
      area: 58.06 cm2
      length: 138 cm
      elastic_modulus: 2038900 kgf/cm2
      yield_stress: 2672 kgf/cm2
      max_yield_stress: 3234 kgf/cm2
    demand: 132 tonf
    casing: {width: 305 mm, thickness: 6.4 mm}
    stiffness: 58086 tonf/m
    adjustment: {omega: 1.49, beta: 1.24}
    loops: {exponent: 15}

  storeys 5-8: &middle
    <<: *lower
    core: {<<: *core, area: 45.81 cm2, length: 156 cm}
    demand: 104 tonf
    casing: {width: 254 mm, thickness: 6.4 mm}
    stiffness: 42227 tonf/m
    adjustment: {omega: 1.48, beta: 1.20}

  storeys 9-12: &upper
    <<: *lower
    core: {<<: *core, area: 16.13 cm2, length: 194 cm}
    demand: 37 tonf
    casing: {width: 203 mm, thickness: 6.4 mm}
    stiffness: 12590 tonf/m
    adjustment: {omega: 1.44, beta: 1.16}

  # The thesis does not size the shape-memory alloy, and gives no capacity for it.
  SMA 1-4: &sma {kind: sma_brace, equal_to: *lower, hardening: 5 %, flag_height: 0.5}
  SMA 5-8: {<<: *sma, equal_to: *middle}
  SMA 9-12: {<<: *sma, equal_to: *upper}

  bay:
    kind: braced_bay
    layout: two_storey_x
    storeys:                          # the thesis gives the gravity loads of the lowest two storeys
      - {brace: *lower, beam_shear: 46.7 tonf, gravity: 155 tonf}
      - {brace: *lower, beam_shear: 46.7 tonf, gravity: 135 tonf}
      - {brace: *lower, beam_shear: 46.7 tonf}
      - {brace: *lower, beam_shear: 46.7 tonf}
      - {brace: *middle, beam_shear: 46.7 tonf}
      - {brace: *middle, beam_shear: 46.7 tonf}
      - {brace: *middle, beam_shear: 46.7 tonf}
      - {brace: *middle, beam_shear: 46.7 tonf}
      - {brace: *upper, beam_shear: 46.7 tonf}
      - {brace: *upper, beam_shear: 46.7 tonf}
      - {brace: *upper, beam_shear: 46.7 tonf}
      - {brace: *upper, beam_shear: 46.7 tonf}
