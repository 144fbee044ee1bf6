# The Lima building on its 25 high-damping rubber bearings, under three spectrally matched pairs at two hazard levels, as
# in Chumpitaz (2017).
#
# The building file cites the thesis, and explains ASSUMED, DERIVED and CALIBRATED. Only the bearings yield, and nothing
# fails, so this study does not assess collapse: see lima-ida.yaml. For the period with the bearings' effective stiffness,
# see lima-modes.yaml.
building: ../models/lima.yaml

# These are the hysteresis loops of the thesis' time histories. A `design` would give the loops of its preliminary sizing,
# which differ by up to 7 %: see devices/lima-isolation.yaml. The positions are DERIVED from the loads of annex 7.
variants:
  isolated:
    - isolation:
        slab_mass: 758.95 t  # ASSUMED: a sixth of the weight
        bearings:
          - kind: high_damping_rubber          # AS1, the inner bearings. ASSUMED: smooth loops, coupled in x and y.
            characteristic_strength: 3.7 tonf  # table A3.1
            yield_displacement: 6 mm
            post_yield_stiffness: 66.5 tonf/m  # CALIBRATED to the tips of the loops in tables A3.1 and A6.1
            at: [[-6 m, -6 m], [0 m, -6 m], [6 m, -6 m], [-6 m, 0 m], [0 m, 0 m], [6 m, 0 m],
                 [-6 m, 6 m], [0 m, 6 m], [6 m, 6 m]]
          - kind: high_damping_rubber          # AS2, on the perimeter
            characteristic_strength: 4.4 tonf  # table A3.2
            yield_displacement: 6 mm
            post_yield_stiffness: 79 tonf/m    # CALIBRATED to the tips of the loops in tables A3.2 and A6.2
            at: [[-12 m, -12 m], [-6 m, -12 m], [0 m, -12 m], [6 m, -12 m], [12 m, -12 m],
                 [-12 m, -6 m], [12 m, -6 m], [-12 m, 0 m], [12 m, 0 m], [-12 m, 6 m], [12 m, 6 m],
                 [-12 m, 12 m], [-6 m, 12 m], [0 m, 12 m], [6 m, 12 m], [12 m, 12 m]]

# The thesis' frame is elastic, so the strength that the building file assumes is scaled up until it cannot be reached.
parameters:
  strength: {scales: building.springs.*.law.strength}
sweeps:
  isolated: {grid: {strength: [100]}}

analyses:
  push: {kind: pushover, pattern: uniform, roof_displacement: 30 cm}

# The thesis uses the pairs of 1966, 1970 and 1974, with N82 along x and N08 along y. CISMID, in Lima, distributes the
# records of Parque de la Reserva. To use them, remove `select`, and replace `suite` with this, listing all three files:
#
#   files:
#     - {path: ../records/peru/PRQ_19661017164100.txt, channel: EW, direction: x}
#     - {path: ../records/peru/PRQ_19661017164100.txt, channel: NS, direction: y}
motions:
  suite: fema-p695-far-field
  target:
    spectrum: {kind: e030, zone: 4, soil: S1}  # ASSUMED from Z S = 0.45
    periods: [0.1 s, 3.55 s]  # annex 2 checks 0.57 to 3.55 s. ASSUMED: matching also covers the higher modes.
    rule: e030  # as in the thesis, which is older than E.031
  steps:  # annex 2
    - select: {count: 3, per_event: 1}
    - baseline
    - filter: {low: 0.1 Hz}  # ASSUMED
    - resample: {dt: 0.01 s}
    - scale: {kind: pga, to: 0.45 g}
    - match
    - scale: {kind: pair, x: 0.95, y: 0.55}

intensity: {kind: factor}
procedure: {kind: stripes, levels: [1.0, 1.5]}  # the design and maximum earthquakes. 1.5 is DERIVED from SMS = 1.688.

limit_states:
  drift: {peak_corner_drift: 0.25 %}

# With three records, the maximum response governs.
checks:
  thesis:
    kind: acceptance
    levels:
      design: {stripe: 1.0, limits: {peak_corner_drift: 0.25 %}}  # the limit that annex 3 recommends
      maximum: {stripe: 1.5, limits: {peak_device_deformation: {bearing: 43 cm}}}  # DTM, in table A7.2

solver: {time_step: 0.005 s, free_vibration: 10 s}
