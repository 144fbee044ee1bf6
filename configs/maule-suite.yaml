# Corrects the raw Maule 2010 records, as RENADIC issues them, and scales them to the design earthquake of NCh2745.
# ../records/README.md says where to obtain them.
#
#   quakesweep records prepare configs/maule-suite.yaml --out out/maule-suite
#
# To use them in a study such as demo.yaml, replace its `motions` and `intensity` with the two blocks below.
motions:
  suite: ../records/maule-2010.csv
  folder: ../records/maule-2010/
  target:
    spectrum: {kind: nch2745, zone: 3, soil: II}
    periods: [0.4 s, 3.5 s]
    # The demo's frame is planar, so single components must meet the target. Omit this to use the code's rule for pairs.
    rule: {combination: component, factor: 1}
  steps:
    - baseline
    - filter: {low: 0.1 Hz, high: 25 Hz}
    - trim: {arias: [0.1 %, 99.9 %]}
    - select: {count: 11, max_factor: 4}
    - scale: {kind: two_factors}

intensity: {kind: spectrum}  # an intensity of 1.0 is the suite as scaled above
