# An example study that compares bracing and base isolation for a small frame. All its numbers are illustrative.
#   quakesweep check study.yaml
#   quakesweep run study.yaml --out out
building: building.yaml

# Each variant is a list of retrofits. The first variant is the baseline for the comparison.
variants:
  as-built: []
  braced:
    - braces:
        storeys: [1, 2, 3]
        bays: [2]
        layout: chevron   # or diagonal, x or two_storey_x
        law: {kind: bilinear, stiffness: 90000 kN/m, strength: 350 kN, hardening: 2 %}   # for one brace
        deformation_capacity: 8 cm
        cumulative_ductility_capacity: 400
  isolated:
    - isolation:
        slab_mass: 70 t
        period: 3 s            # based on the post-yield stiffness
        strength_ratio: 0.07   # characteristic strength divided by the weight
        displacement_capacity: 55 cm

motions:
  suite: fema-p695-far-field
  # files:
  #   - my-record.AT2
  #   - {path: my-column.txt, units: cm/s2, dt: 0.01 s}

# The intensity measure. Without `periods`, its period range covers all the variants.
# Alternatives: {kind: pga}, {kind: pgv}, {kind: sa, period: 1 s}
intensity: {kind: average_sa}

# Incremental dynamic analysis. For multiple-stripe analysis: {kind: stripes, levels: [0.2 g, 0.4 g, 0.8 g]}
procedure: {kind: ida, tolerance: 5 %, max_intensity: 5 g}

limit_states:
  damage: {peak_drift: 1 %}   # interstorey drift ratio
  # A run stops when it reaches the limit state called `collapse`, or when a device fails.
  collapse: {peak_drift: 6 %}

solver: {engine: native, time_step: 0.005 s, free_vibration: 10 s}
