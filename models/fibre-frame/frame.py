"""An illustrative three-storey, two-bay concrete frame with weak columns, in kN and m. It is not a real building."""

import openseespy.opensees as ops
import sections

LEVELS, LINES = (0.0, 3.6, 6.6, 9.6), (0.0, 5.5, 11.0)
LOAD = 32.0  # gravity load per unit length on each beam
GRAVITY = 9.80665
COLUMN, BEAM = 1, 2  # tags of the section, integration rule and transformation of each member type


def joint(floor, line):
    return 10 * floor + line + 1


def build(jacket=0.0, jacketed_storeys=(1, 2, 3)):
    """Build the frame and define its gravity loads. `jacket` is the thickness of the columns' concrete jackets."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    sections.materials()
    jacketed = 3
    sections.rectangle(COLUMN, 0.35, 0.35, bars=3, diameter=0.018)
    sections.rectangle(jacketed, 0.35, 0.35, bars=3, diameter=0.018, jacket=jacket)
    sections.rectangle(BEAM, 0.55, 0.30, bars=4, diameter=0.020)
    for tag in COLUMN, BEAM, jacketed:
        ops.beamIntegration("Lobatto", tag, tag, 4)
    ops.geomTransf("PDelta", COLUMN)
    ops.geomTransf("Linear", BEAM)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)

    for floor, level in enumerate(LEVELS):
        for line, x in enumerate(LINES):
            node = joint(floor, line)
            ops.node(node, x, level)
            if not floor:
                ops.fix(node, 1, 1, 1)
                continue
            tributary = (LINES[min(line + 1, len(LINES) - 1)] - LINES[max(line - 1, 0)]) / 2
            ops.mass(node, LOAD * tributary / GRAVITY, 0.0, 0.0)
            section = jacketed if floor in jacketed_storeys else COLUMN
            ops.element("forceBeamColumn", node, joint(floor - 1, line), node, COLUMN, section)
            if line:
                ops.element("forceBeamColumn", 100 + node, node - 1, node, BEAM, BEAM)
                ops.eleLoad("-ele", 100 + node, "-type", "-beamUniform", -LOAD)
