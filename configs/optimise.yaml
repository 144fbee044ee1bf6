# Finds the cheapest bracing and the cheapest isolation that meet two performance targets:
#   quakesweep optimise configs/optimise.yaml --out out/optimise
# The hazard and costs are ILLUSTRATIVE, and the collapse results depend on the ASSUMED values in configs/demo.yaml.
building: ../models/rc-frame.yaml

variants:
  as-built: []
  braced:   # buckling-restrained braces in the two central bays, with no jackets
    - braces:
        <<: &brbs {layout: two_storey_x, frames: [A], bays: [2, 3], core_length: 207 cm, strain_capacity: 3 %}
        storeys: [1, 2]
        law: {kind: bilinear, stiffness: 25935 tonf/m, strength: 93 tonf, hardening: 0.02}
    - braces: {<<: *brbs, storeys: [3, 4], law: {kind: bilinear, stiffness: 21646 tonf/m, strength: 77.6 tonf, hardening: 0.02}}
    - braces: {<<: *brbs, storeys: [5], law: {kind: bilinear, stiffness: 8645 tonf/m, strength: 31 tonf, hardening: 0.02}}
  isolated:
    - isolation: {slab_mass: 230 t, period: 3.5 s, strength_ratio: 0.06, displacement_capacity: 60 cm}

parameters:
  brace_size: {scales: [braces.law.strength, braces.law.stiffness]}   # a factor of 1 gives the publication's braces
  core_length: braces.core_length                                     # a longer core has a larger deformation capacity
  period: isolation.period
  strength: isolation.strength_ratio
  travel: isolation.displacement_capacity

optimise:
  ranges:
    braced:
      brace_size: {between: [0.3, 2.5], step: 0.05}
      core_length: {between: [120 cm, 260 cm], step: 10 cm}
    isolated:
      period: {between: [2 s, 4.5 s], step: 0.1 s}
      strength: {between: [0.03, 0.1], step: 0.005}
      travel: {between: [40 cm, 100 cm], step: 5 cm}
  targets:
    collapse: {probability: 2 %}   # in 50 years
    damage: {probability: 10 %}
  designs: 32

motions:
  suite: fema-p695-far-field
intensity: {kind: average_sa, periods: [0.4 s, 3.5 s]}
procedure: {kind: ida, tolerance: 5 %}

limit_states:
  damage: {peak_drift: 1 %}
  collapse: {peak_drift: 6 %}

hazard: ../records/illustrative-hazard.csv

costs:
  illustrative: true
  currency: USD
  retrofits:
    braced: {fixed: 60000, brace_size: 150000, core_length: 100 per cm}
    isolated: {fixed: 170000, period: 30000 per s, strength: 500000, travel: 3000 per cm}
