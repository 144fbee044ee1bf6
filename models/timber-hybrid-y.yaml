# A planar model of a twelve-storey timber office building along Y, with laminated veneer lumber (LVL) frames and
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
  c105: {<<: *lvl, width: 105 cm, depth: 105 cm, shear_capacity: 286 tonf}
  c85: {<<: *lvl, width: 85 cm, depth: 85 cm, shear_capacity: 187.5 tonf}
  clt-3.5:
    <<: &clt {width: 245 mm, elastic_modulus: 7222 MPa, shear_modulus: 685 MPa}  # DERIVED from its seven plies
    depth: 3.5 m
    shear_capacity: 100 tonf
  clt-7.2: {<<: *clt, depth: 7.2 m, shear_capacity: 205 tonf}

# ASSUMED: the grid of timber-hybrid-plan.yaml. The core divides each inner line into two one-bay frames.
frames:
  west: &outer
    <<: &members
      columns: [c105, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85, c85]
      beams: beam
      supports: pinned
    bays: [6.4 m, 4.95 m, 4.95 m, 6.4 m]
  east: *outer
  2-south: &inner {<<: *members, bays: [6.4 m]}
  2-north: *inner
  4-south: *inner
  4-north: *inner

# The wall bases are those of ../configs/devices/timber-walls.yaml, which explains the assumptions.
walls:
  M3-1: &wall-35
    sections: clt-3.5
    loads: 4.1670 tonf
    design:
      <<: &panel
        kind: rocking_wall
        thickness: 245 mm
        elastic_modulus: 7222 MPa
        connection_factor: 0.7
        cantilever_height: 24 m  # ASSUMED
        service_strain: 0.002
        ultimate_strain: 0.004
      length: 3.5 m
      compression: 50 tonf  # ASSUMED, as are the loads that add up to it
      bars:
        <<: &bars
          count: 3
          spacing: 10 cm
          unbonded_length: 36 m     # ASSUMED
          elastic_modulus: 170 GPa  # ASSUMED
          yield_stress: 830 MPa     # ASSUMED
        diameter: 30 mm
        prestress: 0.8
  M3-2: *wall-35
  M4-1: *wall-35
  M4-2: *wall-35
  M-9:
    sections: clt-7.2
    loads: 5 tonf
    design: {<<: *panel, length: 7.2 m, compression: 60 tonf, bars: {<<: *bars, diameter: 44 mm, prestress: 0.7}}

# ASSUMED: the publication states neither damping nor P-Delta. The 5 % is the damping of its design spectrum. It does not
# give the gravity loads on beams, so the frames and braces carry none here.
damping: {kind: modal, ratio: 0.05}
p_delta: true
