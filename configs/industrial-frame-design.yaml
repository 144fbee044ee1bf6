# Modal and NCh2369 response spectrum analyses of the linear design model of Rojo (2023), which the building file cites.
building: ../models/industrial-frame.yaml

# DERIVED: the stiffness is EA/L between the centres of the joints. The braces of industrial-frame.yaml are stiffer, as
# are those in Rojo's report.
variants:
  design model:
    - braces:
        {<<: &x {layout: x, frames: [south, north], bays: [1, 2]},
         storeys: [1, 2], law: {kind: elastic, stiffness: 101.5 tonf/cm}}
    - braces: {<<: *x, storeys: [3, 4], law: {kind: elastic, stiffness: 66.5 tonf/cm}}
    - braces:
        {<<: &y {layout: x, frames: [west, east], bays: [1]},
         storeys: [1, 2], law: {kind: elastic, stiffness: 153.7 tonf/cm}}
    - braces: {<<: *y, storeys: [3, 4], law: {kind: elastic, stiffness: 65.2 tonf/cm}}

# Rojo's design model has simple pinned supports, so the pedestals are made rigid.
parameters:
  pedestals: {scales: building.frames.*.anchors.pedestal_stiffness}
sweeps:
  design model: {grid: {pedestals: [1000]}}

details: [members]

# Forces come from the reduced spectrum, and displacements from the elastic spectrum. Rojo's report allows a displacement
# of 237 mm at the eaves.
analyses:
  modes: {kind: modal}
  forces x: &forces
    kind: response_spectrum
    direction: x
    spectrum: {<<: &site {kind: nch2369, zone: 3, soil: B, importance: 1.2, damping: 3 %}, r: 3}
  forces y: {<<: *forces, direction: y}
  displacements x: {kind: response_spectrum, direction: x, spectrum: *site}
  displacements y: {kind: response_spectrum, direction: y, spectrum: *site}
