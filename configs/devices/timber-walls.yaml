# The post-tensioned CLT walls of a twelve-storey building: Rubio González, R. A. (2020), "Análisis y diseño sísmico de
# un edificio híbrido de madera procesada (LVL, CLT) combinada con riostras de acero con amortiguamiento suplementario",
# civil engineering thesis, Universidad de Valparaíso. Values are from §4.4.3 and Table 4.19, unless marked as assumed.
devices:
  wall of 7.2 m:
    <<: &panel
      kind: rocking_wall
      thickness: 245 mm
      elastic_modulus: 7222 MPa  # vertical: four plies of 12400 MPa and three of 317 MPa. The thesis calls it "transverse".
      connection_factor: 0.7
      compressive_strength: 19.9 MPa
      cantilever_height: 24 m  # assumed: two thirds of the height
      service_strain: 0.002
      ultimate_strain: 0.004
    length: 7.2 m
    compression: 60 tonf  # assumed, as in the other walls
    mechanical_ratio: 0.1
    bars:
      <<: &bars
        count: 3
        spacing: 10 cm
        unbonded_length: 36 m  # assumed: the full height
        elastic_modulus: 170 GPa  # assumed
        yield_stress: 830 MPa  # assumed: the areas of Table 4.19 imply 813 to 836 MPa
      diameter: 44 mm
      prestress: 0.7
  wall of 3.5 m:
    <<: *panel
    length: 3.5 m
    compression: 50 tonf
    mechanical_ratio: 0.1
    bars: {<<: *bars, diameter: 30 mm, prestress: 0.8}
  wall of 2.7 m:
    <<: *panel
    length: 2.7 m
    compression: 48 tonf
    mechanical_ratio: 0.15
    bars: {<<: *bars, diameter: 32 mm, prestress: 0.85}
  wall of 2.5 m:
    <<: *panel
    length: 2.5 m
    compression: 40 tonf
    mechanical_ratio: 0.1
    bars: {<<: *bars, diameter: 25 mm, prestress: 0.7}
