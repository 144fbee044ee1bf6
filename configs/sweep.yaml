# Compares twelve isolation designs and twelve bracing designs for the demo's frame. docs/theory/comparing.md explains the
# results.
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

sweeps:
  braced:
    grid: {brace_size: [0.5, 1, 1.5, 2], core_length: [150 cm, 200 cm, 250 cm]}
  isolated:
    grid: {period: [2.5 s, 3 s, 3.5 s, 4 s], strength: [0.04, 0.06, 0.08]}

motions:
  suite: fema-p695-far-field
intensity: {kind: average_sa, periods: [0.4 s, 3.5 s]}
procedure: {kind: ida, tolerance: 5 %}

limit_states:
  damage: {peak_drift: 1 %}
  contents: {peak_acceleration: 0.6 g}
  collapse: {peak_drift: 6 %}

hazard: ../records/illustrative-hazard.csv

costs:
  illustrative: true
  currency: USD
  retrofits:
    braced: {fixed: 60000, brace_size: 150000, core_length: 100 per cm}
    isolated: {fixed: 350000, period: 30000 per s, strength: 500000}
  replacement: 4000000
  losses: {contents: 5 %, damage: 20 %, collapse: 100 %}
  discount_rate: 4 %

p695: {category: Dmax, design_requirements: C, test_data: C, model: C, ductility: 3}   # ASSUMED

report: {intensity: 0.55 g}   # the intensity with a return period of 475 years
