# The buckling-restrained braces (BRBs) of a five-storey concrete frame, from Marambio Muñoz, M. E. (2021), "Desarrollo de
# una estrategia de retrofit con riostras restringidas al pandeo (BRB) para marcos no-dúctiles de hormigón armado",
# thesis, Universidad de Valparaíso, Tab. 5.3 to 5.8 and 7.2.
#
#   quakesweep design configs/devices/concrete-frame-braces.yaml

devices:
  storeys 1-2: &lower
    kind: brb
    rise: 350 cm
    run: 300 cm
    core: &core
      area: 38.7 cm2
      length_ratio: 0.45
      elastic_modulus: 2038902 kgf/cm2
      yield_stress: 2762 kgf/cm2      # the thesis calls this a mean value, and uses it for design
      expected_yield_ratio: 1
    demand: 87.9 tonf
    casing: {width: 255 mm, thickness: 6.4 mm}
    stiffness_factor: 1.515           # DERIVED from the stiffnesses of Tab. 7.2
    adjustment: {hardening: 2 %}
    loops:
      exponent: 15
      yield_stress: 34.2 ksi          # DERIVED: the strengths in Tab. 7.2 correspond to 0.9 times 38 ksi

  storeys 3-4: &middle
    <<: *lower
    core: {<<: *core, area: 32.3 cm2}
    demand: 57.4 tonf

  storey 5: &upper
    <<: *lower
    core: {<<: *core, area: 12.9 cm2}
    demand: 17.8 tonf
    casing: {width: 205 mm, thickness: 6.4 mm}

  storeys 1-2 in Y:                   # ASSUMED: the same demand and stiffness factor as in X
    <<: *lower
    run: 400 cm

  bay in X:                           # only the forces from the braces: the thesis gives the rest only in figures
    kind: braced_bay
    layout: two_storey_x
    storeys: [{brace: *lower}, {brace: *lower}, {brace: *middle}, {brace: *middle}, {brace: *upper}]
