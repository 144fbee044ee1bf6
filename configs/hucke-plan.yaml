# Modal and response spectrum analyses of the Hucke building in both directions, including torsion of its isolation layer.
# From Muñoz Ibacache (2016). ../models/hucke.yaml has the full citation, and explains ASSUMED and CALIBRATED.
building: ../models/hucke-plan.yaml

variants:
  braced: []

  # CALIBRATED to the periods of 0.64 s and 0.71 s in table 2.5. One diagonal represents the brick infill of a façade.
  with infill:
    - braces: {frames: [east, west], storeys: [1, 2, 3, 4], layout: diagonal, bays: [1], law: {kind: elastic, stiffness: 25100 tonf/m}}
    - braces: {frames: [south, north], storeys: [1, 2, 3, 4], layout: diagonal, bays: [1], law: {kind: elastic, stiffness: 18700 tonf/m}}

  # Linear bearings, with the effective stiffness of table 4.6. The 40 sliders have no friction, so they are omitted.
  # ASSUMED: the positions. Section 4.2 gives only the number of bearings inside, on three façades, and on the west
  # façade.
  isolated:
    - isolation:
        slab_mass: 910.8 t
        bearings:
          - kind: low_damping_rubber  # the 20 bearings with a lead core
            stiffness: 72 tonf/m
            at: [[-14 m, -19.6 m], [-2.8 m, -19.6 m], [2.8 m, -19.6 m], [14 m, -19.6 m],
                 [-19.6 m, -14 m], [-19.6 m, 2.8 m], [-19.6 m, 14 m], [19.6 m, -14 m], [19.6 m, -2.8 m], [19.6 m, 14 m],
                 [-14 m, -14 m], [14 m, -14 m], [-14 m, 14 m], [14 m, 14 m], [-2.8 m, 2.8 m], [2.8 m, -2.8 m],
                 [-8.4 m, -8.4 m], [8.4 m, -8.4 m], [-8.4 m, 8.4 m], [8.4 m, 8.4 m]]
          - kind: low_damping_rubber  # the 4 bearings without a lead core
            stiffness: 63 tonf/m
            at: [[-14 m, 19.6 m], [-2.8 m, 19.6 m], [2.8 m, 19.6 m], [14 m, 19.6 m]]

# Every analysis is run on every variant. Use the NCh433 results only for the fixed-base variants, and the NCh2745 results
# only for `isolated`. The 19 % damping is the thesis' value, which its bearings do not reach. It also reduces the higher
# modes, and therefore the forces on the upper floors.
analyses:
  modes: {kind: modal}
  NCh433 x: &fixed {kind: response_spectrum, direction: x, spectrum: {kind: nch433, zone: 3, soil: D, importance: 1.2}}
  NCh433 y: {<<: *fixed, direction: y}
  NCh2745 design x: &design
    {kind: response_spectrum, direction: x, spectrum: {kind: nch2745, zone: 3, soil: III, damping: 19 %}}
  NCh2745 design y: {<<: *design, direction: y}
  NCh2745 maximum x: &maximum
    {kind: response_spectrum, direction: x, spectrum: {kind: nch2745, zone: 3, soil: III, damping: 19 %, level: maximum}}
  NCh2745 maximum y: {<<: *maximum, direction: y}
