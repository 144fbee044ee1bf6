# An OpenSeesPy script as the building. It is code, and runs with your permissions: see docs/how-to/opensees.md.
kind: opensees
script: frame.py
function: build
units: {length: m, force: kN}
floors: [2, 12, 22, 32]  # the nodes of the middle column, from the base up
gravity: quakesweep      # the script defines the gravity loads, and quakesweep applies them
damping: {kind: rayleigh, ratio: 3 %, modes: [1, 3]}
