# Compares the Hucke building unbraced, braced and isolated, up to collapse, under the 44 far-field records of FEMA P695.
#
# The building is from Muñoz Ibacache (2016), which the building file cites in full. The frame is elastic in that thesis,
# so the thesis validates no collapse result. ASSUMED values are not in the thesis, and THE COLLAPSE RESULTS DEPEND ON
# THEM. DERIVED values are computed from its data, and CALIBRATED values are fitted to its periods. This is not an
# assessment of the real building.
building: ../models/hucke.yaml

variants:
  # These are not real jackets. They give the storeys a strength, and keep the CALIBRATED stiffness of the building file.
  # DERIVED: the shear strength of an inner column is 2 Z Fy / L. Z is 943, 483 and 422 cm3, from its steel angles; Fy is
  # 2500 kgf/cm2; and L is the storey height minus 93 cm. ASSUMED: all 64 supports have that strength, whatever their
  # axial load, and the riveted joints and the beams are stronger.
  unbraced:
    - &first
      jackets:
        storeys: [1]
        law:
          <<: &frame
            kind: peak_oriented
            hardening: 0.02              # ASSUMED
            plastic_deformation: 9 cm    # ASSUMED: a drift of 2 %
            post_cap_deformation: 45 cm  # ASSUMED: a drift of 10 %
            residual_strength: 0.2       # ASSUMED
          stiffness: 11667 tonf/m
          strength: 790 tonf
    - &second {jackets: {storeys: [2], law: {<<: *frame, stiffness: 11543 tonf/m, strength: 465 tonf}}}
    - &third {jackets: {storeys: [3], law: {<<: *frame, stiffness: 11329 tonf/m, strength: 407 tonf}}}
    - &fourth {jackets: {storeys: [4], law: {<<: *frame, stiffness: 11114 tonf/m, strength: 407 tonf}}}

  braced:
    - *first
    - *second
    - *third
    - *fourth
    - &braces
      braces:
        storeys: [1, 2, 3, 4]
        law:
          kind: peak_oriented
          stiffness: 12480 tonf/m      # CALIBRATED
          strength: 420 tonf           # ASSUMED: 14 frames, each with two diagonals at 45 deg that buckle at the
                                       # 21 tonf of section 2.4.4. The link plates are ASSUMED to be stronger than the diagonals.
          plastic_deformation: 2 cm    # ASSUMED, as are the rest: buckled tubes lose strength and pinch, but do not fracture
          post_cap_deformation: 15 cm
          residual_strength: 0.3
          pinch_force: 0.3
          pinch_deformation: 0.6

  # The bearings of section 6.4.1, as in hucke.yaml. Their capacities are DERIVED by `quakesweep design` from
  # devices/hucke-isolation.yaml, under 170 tonf. ASSUMED: the first bearing failure is a collapse; the sliders have no
  # friction and no displacement limit; there is no moat wall; and the basement columns, which fail the thesis' check, are
  # strengthened.
  isolated:
    - *first
    - *second
    - *third
    - *fourth
    - *braces
    - isolation:
        slab_mass: 910.8 t  # ASSUMED
        bearings:
          - kind: lead_rubber
            count: 20
            characteristic_strength: 5.03 tonf
            post_yield_stiffness: 57.2 tonf/m
            yield_displacement: 12.56 mm
            displacement_capacity: 317 mm
          - kind: high_damping_rubber  # the low-damping bearings, whose loops have 7 % damping
            loops: bilinear
            count: 4
            characteristic_strength: 1.84 tonf
            post_yield_stiffness: 61.3 tonf/m
            yield_displacement: 20 mm
            displacement_capacity: 300 mm

# ASSUMED, as in hucke.yaml: 2 % damping above the bearings, and 5 % on a fixed base.
parameters:
  damping: building.damping.ratio
sweeps:
  isolated: {grid: {damping: [2 %]}}

# These records are from crustal earthquakes, whereas Valparaíso has subduction earthquakes, which last longer. To use the
# records of Maule 2010, which include El Almendral, copy here `suite`, `folder` and the first three `steps` of
# maule-suite.yaml.
motions:
  suite: fema-p695-far-field

# All three variants share one intensity measure: the average Sa from the braced building's period to the isolated period.
intensity: {kind: average_sa, periods: [1.1 s, 3.6 s]}

procedure: {kind: ida, tolerance: 2 %, first_intensity: 0.05 g}

limit_states:
  drift: {peak_drift: 1 %}                  # ASSUMED
  residual: {residual_drift: 0.5 %}         # ASSUMED
  acceleration: {peak_acceleration: 0.5 g}  # ASSUMED: on any floor, including the lowest
  collapse: {peak_drift: 6 %}               # ASSUMED. Failure of a bearing is also a collapse.

solver: {time_step: 0.005 s, free_vibration: 20 s}
