# An OpenSeesPy model of your own. It is code, and runs with your rights: see docs/how-to/opensees.md.
kind: opensees
script: frame.py
function: build
units: {length: m, force: kN}
floors: [2, 12, 22, 32]  # the middle column's joints, from the base up
gravity: quakesweep      # the script defines its loads, and does not analyse them
damping: {kind: rayleigh, ratio: 3 %, modes: [1, 3]}
