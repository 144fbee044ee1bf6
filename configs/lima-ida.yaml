# Compares the Lima building on a fixed base and isolated, up to collapse, under the 22 far-field pairs of FEMA P695.
#
# The building is from Chumpitaz (2017), which the building file cites in full. In that thesis the frame is elastic and is
# never on a fixed base, so the thesis validates no collapse result. ASSUMED values are not in the thesis, and THE
# COLLAPSE RESULTS DEPEND ON THEM, especially on the storey strengths in the building file. This is not an assessment of a
# real building.
building: ../models/lima.yaml

variants:
  fixed base: []  # ASSUMED: the same frame. A frame designed for a fixed base would be stiffer.

  # The bearings of lima.yaml. Their capacities are DERIVED by `quakesweep design` from devices/lima-isolation.yaml, under
  # the largest factored loads. ASSUMED: the first bearing failure is a collapse, and tension causes no damage.
  isolated:
    - isolation:
        slab_mass: 758.95 t
        bearings:
          - &inner
            kind: high_damping_rubber
            characteristic_strength: 3.7 tonf
            yield_displacement: 6 mm
            post_yield_stiffness: 66.5 tonf/m
            displacement_capacity: 342 mm
            at: [[-6 m, -6 m], [0 m, -6 m], [6 m, -6 m], [-6 m, 0 m], [0 m, 0 m], [6 m, 0 m],
                 [-6 m, 6 m], [0 m, 6 m], [6 m, 6 m]]
          - &perimeter
            kind: high_damping_rubber
            characteristic_strength: 4.4 tonf
            yield_displacement: 6 mm
            post_yield_stiffness: 79 tonf/m
            displacement_capacity: 513 mm
            at: [[-12 m, -12 m], [-6 m, -12 m], [0 m, -12 m], [6 m, -12 m], [12 m, -12 m],
                 [-12 m, -6 m], [12 m, -6 m], [-12 m, 0 m], [12 m, 0 m], [-12 m, 6 m], [12 m, 6 m],
                 [-12 m, 12 m], [-6 m, 12 m], [0 m, 12 m], [6 m, 12 m], [12 m, 12 m]]
        bounds: {lower: {strength: 0.8, stiffness: 0.8}, upper: {strength: 1.2, stiffness: 1.2}}  # ASSUMED
        # ASSUMED: a moat wall at the total maximum displacement (DTM) of table A7.2.
        moat: &moat {gap: 43 cm, stiffness: 50000 tonf/m, strength: 1500 tonf, hardening: 0.05}

  # In the variant above, the inner bearings fail before the slab reaches the wall. Here they are ASSUMED to have the same
  # displacement capacity as the perimeter bearings.
  sturdier bearings:
    - isolation:
        slab_mass: 758.95 t
        bearings: [{<<: *inner, displacement_capacity: 513 mm}, *perimeter]
        moat: *moat

# ASSUMED: 5 % damping on a fixed base, and the building file's 2 % above the bearings.
parameters:
  damping: building.damping.ratio
sweeps:
  fixed base: {grid: {damping: [5 %]}}

# These records are from crustal earthquakes, whereas Lima has subduction earthquakes, which last longer. They are not
# spectrally matched, because that would hide their variability. To use Peruvian pairs, copy here the `files` that
# lima.yaml describes, with its `baseline` and `filter` steps.
motions:
  suite: fema-p695-far-field

# All variants share one intensity measure: the average Sa from the fixed-base period to the bearings' post-yield period.
intensity: {kind: average_sa, periods: [0.95 s, 3.2 s]}

procedure: {kind: ida, tolerance: 2 %, first_intensity: 0.05 g}

limit_states:
  drift: {peak_corner_drift: 0.7 %}         # ASSUMED
  residual: {residual_drift: 0.5 %}         # ASSUMED
  acceleration: {peak_acceleration: 0.4 g}  # ASSUMED: on any floor, including the lowest
  collapse: {peak_corner_drift: 6 %}        # ASSUMED. Failure of a bearing is also a collapse.

solver: {time_step: 0.005 s, free_vibration: 15 s}
