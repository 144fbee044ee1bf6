# A planar model of a twelve-storey timber office building along X, with laminated veneer lumber (LVL) frames and
# post-tensioned cross-laminated timber (CLT) walls acting in parallel. The studies add the braces. Only the wall bases
# are nonlinear here, and they dissipate no energy.
#
# From Rubio González, R. A. (2020), "Análisis y Diseño Sísmico de un Edificio Híbrido de Madera Procesada (LVL, CLT)
# Combinada con Riostras de Acero con Amortiguamiento Suplementario", thesis, Universidad de Valparaíso.
# Unmarked values are from the publication. DERIVED values are computed from them, and ASSUMED values are not in its text.
kind: frame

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
  c105: {<<: *lvl, width: 105 cm, depth: 105 cm, shear_capacity: 217.6 tonf}
  c85: {<<: *lvl, width: 85 cm, depth: 85 cm, shear_capacity: 143 tonf}
  clt-2.7:
    <<: &clt {width: 245 mm, elastic_modulus: 7222 MPa, shear_modulus: 685 MPa}  # DERIVED from its seven plies
    depth: 2.7 m
    shear_capacity: 77 tonf
  clt-2.5: {<<: *clt, depth: 2.5 m, shear_capacity: 71 tonf}

# ASSUMED: the grid of timber-hybrid-plan.yaml. The two columns on its middle line belong to no frame along X.
frames:
  A: &frame
    columns: [c105, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85]
    beams: beam
    supports: pinned
    bays: [6.3 m, 6.4 m, 6.3 m]
  B: *frame
  F: *frame
  G: *frame

# The wall bases are those of ../configs/devices/timber-walls.yaml, which explains the assumptions.
walls:
  M-B3: &wall-27
    sections: clt-2.7
    loads: 4 tonf
    design:
      <<: &panel
        kind: rocking_wall
        thickness: 245 mm
        elastic_modulus: 7222 MPa
        connection_factor: 0.7
        cantilever_height: 24 m  # ASSUMED
        service_strain: 0.002
        ultimate_strain: 0.004
      length: 2.7 m
      compression: 48 tonf  # ASSUMED, as are the loads that add up to it
      bars:
        <<: &bars
          count: 3
          spacing: 10 cm
          unbonded_length: 36 m     # ASSUMED
          elastic_modulus: 170 GPa  # ASSUMED
          yield_stress: 830 MPa     # ASSUMED
        diameter: 32 mm
        prestress: 0.85
  M-B4: *wall-27
  M-F3: *wall-27
  M-F4: *wall-27
  M-C: &wall-25
    sections: clt-2.5
    loads: 3.3330 tonf
    design: {<<: *panel, length: 2.5 m, compression: 40 tonf, bars: {<<: *bars, diameter: 25 mm, prestress: 0.7}}
  M-E: *wall-25

# ASSUMED: the publication states neither damping nor P-Delta. The 5 % is the damping of its design spectrum. It does not
# give the gravity loads on beams, so the frames and braces carry none here.
damping: {kind: modal, ratio: 0.05}
p_delta: true
