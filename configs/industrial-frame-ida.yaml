# Compares stronger anchors, buckling-restrained braces (BRBs) and isolation for the braced steel building of Rojo (2023),
# under the far-field pairs of FEMA P695.
#
# Rojo's report, which ../models/industrial-frame.yaml cites, has no incremental dynamic analysis and no alternative
# designs. ONLY THE BRACES AND BOLTS OF `as designed` COME FROM IT, as in industrial-frame.yaml. ASSUMED values are not in
# it, and THE COLLAPSE RESULTS DEPEND ON THEM.
building: ../models/industrial-frame-slack.yaml  # ASSUMED: stretched bolts go slack. In Rojo's model they do not.

# ASSUMED: a column loses no energy when it lands, which increases the demand on slack bolts.
# ASSUMED: the building collapses when the first device reaches its capacity. For a bolt, that is a strain of 20 %, which
# its threads must withstand. For a buckling brace, it is 8 times the buckling deformation, in tension or compression.
# Fatigue and the failure of gusset plates are not modelled.
variants:
  as designed:
    - &x_lower
      braces:
        <<: &x {layout: x, frames: [south, north], bays: [1, 2]}
        storeys: [1, 2]
        design: &A1
          kind: buckling_brace
          section: {depth: 100 mm, width: 100 mm, thickness: 8 mm}
          steel:
            elastic_modulus: 2040 tonf/cm2
            yield_stress: 2.53 tonf/cm2
            tensile_strength: 4.08 tonf/cm2
            expected_yield_ratio: 1.3
            expected_tensile_ratio: 1.2
          length: 591 cm
          effective_length_factor: 0.5
          clear_length: 430 cm
          importance: 1.2
    - &x_upper
      braces:
        <<: *x
        storeys: [3, 4]
        design: &A2 {<<: *A1, section: {depth: 100 mm, width: 100 mm, thickness: 5 mm}, length: 583 cm}
    - &y_lower
      braces:
        <<: &y {layout: x, frames: [west, east], bays: [1]}
        storeys: [1, 2]
        design: {<<: *A1, section: {depth: 150 mm, width: 150 mm, thickness: 8 mm}, length: 602 cm}
    - &y_upper
      braces: {<<: *y, storeys: [3, 4], design: {<<: *A2, length: 594 cm}}

  # ASSUMED: three times the bolts in X (see `sweeps`), which is enough to buckle the braces. The foundations resist them.
  stronger anchors: [*x_lower, *x_upper, *y_lower, *y_upper]

  # All values are ASSUMED. The lower cores are sized for 1.4 times the compression forces of Tab. II-8. The upper cores
  # are larger than those forces require, to keep their stiffness. The stronger anchors are needed, or the bolts in X
  # would yield first.
  BRBs:
    - braces:
        <<: *x
        storeys: [1, 2]
        design: &brb
          kind: brb
          rise: 401.5 cm
          run: 435 cm
          demand: 40.5 tonf
          core: &core
            {area: 18 cm2, elastic_modulus: 2040 tonf/cm2, yield_stress: 2.53 tonf/cm2,
             expected_yield_ratio: 1.1, length_ratio: 0.6}
          stiffness_factor: 1.4
          adjustment: {omega: 1.45, beta: 1.15}
          loops: {hardening: 2 %}
          strain_capacity: 3 %
          cumulative_ductility_capacity: 400
    - braces: {<<: *x, storeys: [3, 4], design: {<<: *brb, rise: 388.5 cm, demand: 9.7 tonf, core: {<<: *core, area: 8 cm2}}}
    - braces: {<<: *y, storeys: [1, 2], design: {<<: *brb, run: 450 cm, demand: 66.2 tonf, core: {<<: *core, area: 30 cm2}}}
    - braces:
        <<: *y
        storeys: [3, 4]
        design: {<<: *brb, rise: 388.5 cm, run: 450 cm, demand: 16.5 tonf, core: {<<: *core, area: 12 cm2}}

  # All values are ASSUMED. The slab is rigid and does not rock, no bearing lifts, and there is no moat wall.
  isolated:
    - *x_lower
    - *x_upper
    - *y_lower
    - *y_upper
    - isolation: {slab_mass: 200 t, period: 2.5 s, strength_ratio: 0.08, displacement_capacity: 45 cm}

parameters:
  bolts: {sets: [building.frames.south.anchors.design.count, building.frames.north.anchors.design.count]}
sweeps:
  stronger anchors: &stronger {grid: {bolts: [12]}}
  BRBs: *stronger

# These records are from crustal earthquakes, and have no vertical component. industrial-frame.yaml shows how to load the
# records that Rojo uses.
motions:
  suite: fema-p695-far-field

# All variants share one intensity measure: the average Sa from the fixed-base period in X to the isolated period.
intensity: {kind: average_sa, periods: [0.25 s, 2.5 s]}

procedure: {kind: ida, tolerance: 5 %, first_intensity: 0.2 g}

limit_states:
  bolt strain:  # 8.3 %, Rojo's limit at the maximum hazard level
    peak_device_elongation:
      {frame south/anchor: 2.08 cm, frame north/anchor: 2.08 cm, frame west/anchor: 2.54 cm, frame east/anchor: 2.54 cm}
  drift: {peak_drift: 1.5 %}  # ASSUMED: Rojo's limit for the whole height, applied here to each panel
  collapse:
    peak_drift: 5 %  # ASSUMED
    # ASSUMED: a column that reaches its buckling load, even for an instant, is also a collapse.
    # DERIVED: the buckling loads are those of Rojo's report, with Ry = 1.3.
    peak_member_compression:
      frame south/column: 432 tonf
      frame north/column: 432 tonf
      frame west/column: 633 tonf
      frame east/column: 633 tonf
      storey 3/column: 121 tonf
      storey 4/column: 121 tonf

solver: {time_step: 0.002 s, free_vibration: 5 s}
