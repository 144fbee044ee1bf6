# The isolation layer of the Hucke building in Valparaíso, designed to NCh2745.
# Muñoz Ibacache, A. A. (2016). Propuesta de Rehabilitación Estructural para el Edificio Hucke utilizando Aislación
# Sísmica. Civil engineering thesis, Universidad de Valparaíso.
devices:
  # From section 4.5 and table 4.6. The design fails the checks of overlap, vertical frequency and damping. It also fails
  # that of the lead-rubber bearings' post-yield stiffness, which is lower than the stiffness of their rubber alone.
  layer: &layer
    kind: elastomeric_isolation
    spectrum: {kind: nch2745, zone: 3, soil: III}
    weight: 4554 tonf
    design: {period: 3.3 s, damping: 19 %}
    fixed_base_period: 1.1 s
    torsion: 1.1
    lead_strength: 2 %
    bearings:
      LDR: &ldr
        <<: &laminate
          compression: 170 tonf # the load used for sizing; table 5.7 later gives up to 202 tonf
          diameter: 58 cm
          layers: 31
          hole_diameter: 8 cm
          layer_thickness: 8 mm
          shim_thickness: 1.5 mm
          plate_thickness: 15 mm
          shim_yield_stress: 4200 kgf/cm2
          shear_modulus: 6 kgf/cm2
        kind: low_damping_rubber
        count: 4
        damping: 7 %
        tension: 15 tonf
      LRB: &lrb
        <<: *laminate
        kind: lead_rubber
        count: 20
        tension: 0 tonf
        stiffening_applies_to: effective # equation 4.31. Omit this key in your own designs.
      sliders: &sliders
        kind: flat_slider
        count: 40
        friction: 0
        axial_load: 71.2 tonf # assumed: 64 supports share the weight equally

  # Equation 5.1 uses a total displacement of 236 mm, whereas equation 4.7 gives 228 mm.
  basement:
    <<: *layer
    design: {period: 3.3 s, damping: 19 %, total_displacement: 236 mm}
    second_order:
      share: 1 # the basement column takes the whole moment
      supports:
        column: {factored: 160 tonf}

  # Section 4.5.11 checks stability at the maximum displacement DM, without torsion.
  stability:
    <<: *layer
    maximum: {period: 3.3 s, damping: 19 %, total_displacement: 262 mm}

  # The time histories of section 6.4.1 use stiffer bearings than table 4.6.
  time_history:
    <<: *layer
    bearings:
      LDR: {<<: *ldr, effective_stiffness: 70 tonf/m, yield_displacement: 2 cm}
      LRB: {<<: *lrb, effective_stiffness: 80 tonf/m}
      sliders: *sliders

  # Section 6.4.2 checks softening and recentring with a third set of values.
  recentring:
    <<: *layer
    design: {period: 3.3 s, damping: 19 %, displacement: 213 mm, total_displacement: 222 mm}
    bearings:
      LDR: {<<: *ldr, effective_stiffness: 67 tonf/m}
      LRB: {<<: *lrb, effective_stiffness: 77 tonf/m}
      sliders: *sliders

  # This case is not in the thesis. quakesweep sizes the diameter, the layers and the lead core for the thesis' largest
  # load.
  resized:
    kind: elastomeric_isolation
    spectrum: {kind: nch2745, zone: 3, soil: III}
    weight: 4554 tonf
    design: {period: 3.3 s, damping: 17 %}
    maximum: {period: 3.4 s, damping: 15 %}
    torsion: 1.1
    lead_strength: 2.5 %
    bearings:
      LRB:
        kind: lead_rubber
        count: 24
        compression: 202 tonf
        tension: 15 tonf
        layer_thickness: 8 mm
        shim_thickness: 1.5 mm
        plate_thickness: 15 mm
        shim_yield_stress: 4200 kgf/cm2
        shear_modulus: 4 kgf/cm2
      sliders: *sliders
