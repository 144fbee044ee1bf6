# The members of a five-storey frame of the 1970s: Marambio Muñoz, M. E. (2021), "Desarrollo de una estrategia de
# retrofit con riostras restringidas al pandeo (BRB) para marcos no-dúctiles de hormigón armado", civil engineering
# thesis, Universidad de Valparaíso. Values are from §3.1 and Tables 3.9 to 3.13, 5.13 and 5.14.
#
# These are assumed throughout: the strains; the overstrength; an even distribution of bars around the columns; the bar
# insets and hoop legs, as implied by the tabulated shear strengths of the hoops; and the axial loads of Table 3.9, since
# the thesis states none for its own curves.
devices:
  beam 50x70:
    <<: &old
      kind: concrete_section
      concrete: {compressive_strength: 195 kgf/cm2, elastic_modulus: 140000 kgf/cm2}
      steel: &steel {yield_stress: 2800 kgf/cm2, elastic_modulus: 2100000 kgf/cm2}
      hoops: {legs: 4, diameter: 10 mm, spacing: 15 cm, yield_stress: 2800 kgf/cm2}
      nominal_strains: {concrete: 0.003, steel: 0.015}
      ultimate_strains: {concrete: 0.004, steel: 0.05}
    width: 50 cm
    depth: 70 cm
    bars: &beam_bars {inset: 4 cm, top: {count: 4, diameter: 26 mm}}
    compression: 0 tonf
  beam 40x70:
    <<: *old
    width: 40 cm
    depth: 70 cm
    bars: *beam_bars
    compression: 0 tonf
  column 50x50: &lower
    <<: *old
    width: 50 cm
    depth: 50 cm
    bars: {inset: 5 cm, top: {count: 4, diameter: 26 mm}, each_side: {count: 2, diameter: 26 mm}}
    compression: 190 tonf
    shear: {strength_factor: 0.75, count_concrete: true, clear_length: 3 m, overstrength: 1.25}
  column 40x40: &upper
    <<: *old
    width: 40 cm
    depth: 40 cm
    bars: {inset: 4 cm, top: {count: 4, diameter: 26 mm}, each_side: {count: 2, diameter: 26 mm}}
    compression: 67 tonf
    shear: {strength_factor: 0.75, count_concrete: true, clear_length: 2.9 m, overstrength: 1.25}
  # These two sections resist the thesis' shear demand, which the beams govern. They fail under the shear that corresponds
  # to plastic hinges at both of their own ends.
  jacketed 70x70:
    <<: *lower
    jacket:
      <<: &jacket
        thickness: 10 cm
        concrete: {compressive_strength: 25 MPa, elastic_modulus: 2534563 tonf/m2}  # the modulus of Annex III
        steel: *steel
        hoops: {legs: 2, diameter: 12 mm, spacing: 8 cm, yield_stress: 2800 kgf/cm2}
      bars: {inset: 5 cm, top: {count: 8, diameter: 22 mm}, each_side: {count: 6, diameter: 22 mm}}
    shear: {strength_factor: 0.75, count_concrete: false, clear_length: 3 m, overstrength: 1.25, demand: 33.2 tonf}
  jacketed 60x60:
    <<: *upper
    jacket:
      <<: *jacket
      bars: {inset: 5 cm, top: {count: 7, diameter: 25 mm}, each_side: {count: 5, diameter: 25 mm}}
    shear: {strength_factor: 0.75, count_concrete: false, clear_length: 2.9 m, overstrength: 1.25, demand: 31.8 tonf}
