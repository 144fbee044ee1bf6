# Compares a concrete frame as built and with jacketed columns. The building is an OpenSeesPy model with fibre sections,
# under five far-field pairs of FEMA P695.
#
# INVENTED: the frame and its limit states only illustrate the keys. This is not an assessment of a real building.
building: ../models/fibre-frame/building.yaml

variants:
  as-built: []
  jacketed:
    - arguments: {jacket: 0.075}  # in m, the unit that the function expects

motions:
  suite: fema-p695-far-field
  target:
    spectrum: {kind: nch2369, zone: 3, soil: B}
    period: [0.43 s, 0.6 s]  # the periods of the jacketed and as-built frames
    rule: {combination: component, factor: 1}
  steps:
    - select: {count: 5}
    - scale: {kind: two_factors}

intensity: {kind: spectrum}  # an intensity of 1.0 is the suite as scaled above
procedure: {kind: stripes, levels: [0.3, 0.6, 1.1]}

limit_states:
  damage: {peak_drift: 1.5 %}
  collapse: {peak_drift: 4 %}

solver: {time_step: 0.01 s, free_vibration: 4 s}
