# Compares dampers and base isolation for an office building with torsion, under the 22 far-field pairs of FEMA P695.
#
# INVENTED: the building, its devices and its limit states only illustrate the keys. This is not an assessment.
building: ../models/office-3d.yaml

variants:
  as-built: []

  # The dampers are in the long frames, and in the end frame that is furthest from the wall.
  damped:
    - dampers:
        frames: [A, C, 4]
        storeys: [1, 2, 3]
        bays: [2]
        layout: diagonal
        law: {kind: maxwell, force: 500 kN, velocity: 25 cm/s, exponent: 0.4, stiffness: 150000 kN/m}
        deformation_capacity: 12 cm

  # The bounds add two variants: "isolated (lower bound)" and "isolated (upper bound)".
  isolated:
    - isolation:
        slab_mass: 200 t
        displacement_capacity: 55 cm
        bearings:
          - kind: lead_rubber  # far from the centre, where they resist torsion best
            at: [[0 m, 0 m], [18 m, 0 m], [18 m, 12 m], [0 m, 12 m], [0 m, 6 m], [18 m, 6 m]]
            characteristic_strength: 60 kN
            post_yield_stiffness: 650 kN/m
            yield_displacement: 12 mm
            bounds: {lower: {strength: 0.85, stiffness: 0.9}, upper: {strength: 1.5, stiffness: 1.2}}
          - kind: flat_slider
            at: [[6 m, 0 m], [12 m, 0 m], [6 m, 12 m], [12 m, 12 m], [3 m, 6 m], [12 m, 6 m]]
            friction: 0.05
            axial_load: 900 kN
            bounds: {lower: {strength: 0.8}, upper: {strength: 1.6}}
        moat: {gap: 45 cm, stiffness: 200000 kN/m, strength: 6000 kN, hardening: 0.05}

motions:
  suite: fema-p695-far-field
  directions: [x, y]

intensity: {kind: average_sa, periods: [0.5 s, 3 s]}

procedure: {kind: stripes, levels: [0.1 g, 0.2 g, 0.3 g, 0.45 g, 0.6 g, 0.8 g, 1.1 g]}

limit_states:
  drift: {peak_corner_drift: 1.5 %}
  hinges: {peak_hinge_plastic_rotation: {wall west: 0.006 rad, storey 1/column: 0.015 rad}}
  devices: {peak_device_deformation: {damper: 8 cm, bearing: 40 cm}}
  collapse: {peak_corner_drift: 5 %}  # failure of a damper or bearing is also a collapse

solver: {time_step: 0.005 s, free_vibration: 15 s}
