# The Hucke building unbraced, braced and isolated, analysed as in Muñoz Ibacache (2016), which the building file cites.
#
# ASSUMED values are not in the thesis, DERIVED values are computed from its data, and CALIBRATED values are fitted to its
# results. Only the bearings yield, and nothing fails, so this study does not assess collapse: see hucke-ida.yaml. Four of
# the built-in records displace the bearings beyond their capacity, so the results are unconservative for `isolated`. The
# modal and response spectrum analyses of the isolated building need bearings with their effective stiffness, and are in
# hucke-plan.yaml.
building: ../models/hucke.yaml

variants:
  unbraced: []

  # The braces added in 2010, CALIBRATED to the period of 1.14 s in table 2.8. They are ASSUMED to be elastic, although
  # their link plates yield in the thesis.
  braced:
    - &braces
      braces: {storeys: [1, 2, 3, 4], law: {kind: elastic, stiffness: 12480 tonf/m}}

  # The bilinear bearings of section 6.4.1, under the braced building. The 40 sliders have no friction, and are omitted.
  isolated:
    - *braces
    - isolation:
        slab_mass: 910.8 t  # ASSUMED: a fifth of the weight
        bearings:
          - kind: lead_rubber
            count: 20
            characteristic_strength: 5.03 tonf
            post_yield_stiffness: 57.2 tonf/m
            yield_displacement: 12.56 mm  # DERIVED: Q / (ki - kp). The thesis gives 0.013 m.
          - kind: high_damping_rubber     # the low-damping bearings, whose loops have 7 % damping in the thesis
            loops: bilinear
            count: 4
            characteristic_strength: 1.84 tonf
            post_yield_stiffness: 61.3 tonf/m
            yield_displacement: 20 mm

# ASSUMED: the isolated building deforms little, so its damping is lower than the 5 % used on a fixed base.
parameters:
  damping: building.damping.ratio
sweeps:
  isolated: {grid: {damping: [2 %]}}

analyses:
  modes: {kind: modal}
  NCh433 elastic:
    kind: response_spectrum
    spectrum: {kind: nch433, zone: 3, soil: D, importance: 1.2}
  NCh433 reduced:  # for `braced`, since it uses that variant's period
    kind: response_spectrum
    spectrum: {kind: nch433, zone: 3, soil: D, importance: 1.2, r0: 5, t_star: 1.14 s}

# The thesis uses the stronger horizontal component recorded at El Almendral, Valparaíso, in 1985 and in 2010.
# ../records/README.md says where to obtain the 2010 record. To use it, replace `motions` with this:
#
#   motions:
#     files: [{path: ../records/maule-2010/valparaisoalmendral1002271.v1, channel: T}]
#     steps: [{filter: {low: 0.1 Hz, high: 25 Hz}}]  # ASSUMED: the thesis says only that it is corrected
#
# Add the 1985 record to `files` if you have it.
motions:
  suite: fema-p695-far-field

intensity: {kind: factor}
procedure: {kind: stripes, levels: [1.0]}  # ASSUMED: the thesis mentions no scaling

limit_states:
  drift: {peak_drift: 1 %}                  # ASSUMED
  acceleration: {peak_acceleration: 0.5 g}  # ASSUMED

solver: {time_step: 0.005 s, free_vibration: 20 s}
