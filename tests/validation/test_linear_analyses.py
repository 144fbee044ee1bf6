"""Modes and response spectra, against formulas, computations made here, and OpenSees."""

import numpy as np
import pytest
from pydantic import TypeAdapter

from quakesweep.analyses import AnyAnalysis
from quakesweep.elements.axes import X, Y
from quakesweep.engines.base import RunSettings
from quakesweep.engines.opensees.members import add_member
from quakesweep.engines.opensees.model import OpenSeesModel
from support import assemble, box, portal, stick

G = 9.80665
FLAT = {"kind": "table", "points": [["0 s", "1 g"], ["9 s", "1 g"]]}
SLOPING = {"kind": "table", "points": [["0 s", "1 g"], ["4 s", "0.2 g"]]}
SQUARE = [["0 m", "0 m"], ["6 m", "0 m"], ["6 m", "6 m"], ["0 m", "6 m"]]
LAYER = {"slab_mass": "40 t", "period": "2.5 s", "strength_ratio": 0.06}


def elastic(stiffness):
    return {"kind": "elastic", "stiffness": f"{stiffness} N/m"}


def found(structure, kind, **keys):
    analysis = TypeAdapter(AnyAnalysis).validate_python({"kind": kind, **keys})
    findings = analysis.run(structure, None, RunSettings(0.01, 0, details=("hinges", "members")))
    return {name: values for name, (_, values) in findings.variables.items()} | {"notes": " ".join(findings.notes)}


def white_noise_correlation(frequencies, damping):
    """By integrating the oscillators' transfer functions, and so without Der Kiureghian's formula."""
    omega = np.geomspace(1e-4, 1e4, 100_001)
    transfer = 1 / (frequencies[:, None] ** 2 - omega**2 + 2j * damping * frequencies[:, None] * omega)
    covariance = ((transfer * np.gradient(omega)) @ transfer.conj().T).real
    return covariance / np.sqrt(np.outer(covariance.diagonal(), covariance.diagonal()))


def uniform_modes(storeys=5, stiffness=1e8, mass=1e5):
    """The closed form for a uniform shear building. Shapes are rows, from floor 0 up."""
    angles = (2 * np.arange(storeys) + 1) * np.pi / (2 * storeys + 1)
    return 2 * np.sqrt(stiffness / mass) * np.sin(angles / 2), np.sin(np.outer(angles, np.arange(storeys + 1)))


def test_the_modes_of_a_uniform_shear_building():
    frequencies, shapes = uniform_modes()
    modal = found(assemble(stick(*[elastic(1e8)] * 5)), "modal")
    factors = shapes.sum(axis=1) / (shapes**2).sum(axis=1)
    np.testing.assert_allclose(modal["period"], 2 * np.pi / frequencies)
    np.testing.assert_allclose(modal["participation"] * modal["shape"][:, X], factors[:, None] * shapes, atol=1e-12)
    np.testing.assert_allclose(modal["mass_ratio"][:, X], factors * shapes.sum(axis=1) / 5)
    np.testing.assert_allclose(modal["shape"].max(axis=(1, 2)), 1)
    assert modal["notes"] == ""


@pytest.mark.parametrize("combination", ["srss", "cqc"])
def test_each_demand_is_combined_from_its_own_modal_values(combination):
    frequencies, shapes = uniform_modes()
    accelerations = G * (1 - 0.2 * 2 * np.pi / frequencies)
    floors = (shapes.sum(axis=1) / (shapes**2).sum(axis=1) * accelerations)[:, None] * shapes
    displacements = floors / frequencies[:, None] ** 2
    weights = white_noise_correlation(frequencies, 0.1) if combination == "cqc" else np.eye(5)
    structure = assemble(stick(*[elastic(1e8)] * 5))
    peaks = found(structure, "response_spectrum", spectrum=SLOPING, combination=combination, damping=0.1)

    def combined(modal):
        return np.sqrt(np.einsum("if,ij,jf->f", modal, weights, modal))

    stretch = combined(np.diff(displacements))
    expected = {
        "peak_displacement": combined(displacements),
        "peak_acceleration": [np.nan, *combined(floors)[1:]],
        "peak_drift": stretch / 3,
        "peak_storey_shear": 1e8 * stretch,
        "peak_device_force": 1e8 * stretch,
        "peak_base_shear": 1e8 * stretch[0],
    }
    for name, values in expected.items():
        np.testing.assert_allclose(peaks[name].squeeze(), values, rtol=1e-5, err_msg=name)


@pytest.mark.parametrize("steps", [(), ({"isolation": LAYER},)], ids=["fixed", "isolated"])
def test_an_eccentric_building_has_the_modes_and_spectral_drifts_of_opensees(opensees, steps):
    structure = assemble(box(hinge={}, eccentricity=0.1, turned=20), *steps, directions=(X, Y))
    model, count = OpenSeesModel(structure, (), add_member), len(structure.masses)
    opensees.call([("wipe",), *model.deck.commands, ("constraints", "Transformation"), ("numberer", "RCM")])
    frequencies = np.sqrt(opensees.call([("eigen", "-fullGenLapack", count)])[0])
    asked = [("nodeEigenvector", m.node + 1, n + 1, m.dof + 1) for n in range(count) for m in structure.masses]
    shapes, sizes = np.reshape(opensees.call(asked), (count, count)), structure.mass_vector
    momenta, norms = shapes[:, 1::3] @ sizes[1::3], shapes**2 @ sizes
    modal = found(structure, "modal")
    np.testing.assert_allclose(modal["period"], 2 * np.pi / frequencies, rtol=1e-6)
    np.testing.assert_allclose(modal["mass_ratio"][:, Y], momenta**2 / norms / sizes[1::3].sum(), atol=1e-6)
    np.testing.assert_allclose(modal["twisting_mass_ratio"].sum(), 1)

    motion = (momenta / norms * G / frequencies**2)[:, None] * shapes
    np.testing.assert_allclose(
        modal["participation"][:, Y] * modal["twist"][:, -1], momenta / norms * shapes[:, -1], atol=1e-6
    )
    levers = np.array(structure.corners)[:, X] - structure.mesh.nodes[2].position[X]
    drifts = ((motion[:, -2] - motion[:, -5])[:, None] + np.outer(motion[:, -1] - motion[:, -4], levers)) / 3
    expected = np.sqrt(np.einsum("ic,ij,jc->c", drifts, white_noise_correlation(frequencies, 0.05), drifts))
    peaks = found(structure, "response_spectrum", spectrum=FLAT, direction="y")
    np.testing.assert_allclose(peaks["peak_corner_drift"][Y, 1], expected, rtol=1e-5)


def test_member_forces_are_those_of_a_portal_without_gravity():
    building = portal(hinge={}, beam_loads="20 kN/m", supports="pinned") | {"p_delta": False}
    peaks = found(assemble(building), "response_spectrum", spectrum=FLAT)
    shear = 4e4 * G / 2  # in each member. Moments are at the faces of the joints, 2.75 m from where they are zero
    np.testing.assert_allclose(peaks["peak_member_moment"], 2.75 * shear, rtol=1e-6)
    np.testing.assert_allclose(peaks["peak_member_shear"], shear, rtol=1e-6)
    np.testing.assert_allclose(peaks["peak_member_tension"].max(), shear, rtol=1e-6)
    np.testing.assert_allclose(peaks["peak_hinge_moment"].max(), 2.75 * shear, rtol=1e-6)
    assert f"up to {2.75 * shear / 150e3:.3g} times their yield" in peaks["notes"]


@pytest.mark.parametrize("direction", ["x", "y"])
def test_srss_loses_nothing_to_equal_periods(direction):
    """Two equal walls each way, turned, so that the solver mixes the two sways."""
    places = {"S": (3, 0, 30), "N": (3, 6, 30), "W": (0, 3, 120), "E": (6, 3, 120)}
    building = {key: value for key, value in portal().items() if key != "frames"} | {
        "plan": {"corners": SQUARE},
        "walls": {
            name: {"centre": [f"{x} m", f"{y} m"], "direction": f"{heading} deg", "sections": "column"}
            for name, (x, y, heading) in places.items()
        },
    }
    peaks = found(assemble(building), "response_spectrum", spectrum=FLAT, direction=direction, combination="srss")
    np.testing.assert_allclose(peaks["peak_base_shear"] / (4e4 * G), np.eye(2)["xy".index(direction)], atol=1e-6)


def test_a_bearing_has_its_resultant_and_a_damper_no_force():
    law = {"kind": "viscous", "force": "100 kN", "velocity": "1 m/s"}
    damper = {"law": law, "at": ["5 m", "3 m"], "direction": "0 deg"}
    layer = LAYER | {"dampers": [damper], "moat": {"gap": "30 cm", "stiffness": "1e6 kN/m"}}
    peaks = found(assemble(box(), {"isolation": layer}), "response_spectrum", spectrum=FLAT)
    np.testing.assert_allclose(peaks["peak_device_deformation"][:7], peaks["peak_isolator_displacement"][X], rtol=0.02)
    assert np.isnan(peaks["peak_device_force"][6])
    for words in "stiffness before yield", "Dampers are ignored", "Open gaps":
        assert words in peaks["notes"]


def test_srss_warns_of_close_modes():
    building = stick(elastic(1e8), elastic(1e8 / 400))
    building["storeys"][1]["mass"] = "0.25 t"
    assert "Use CQC" in found(assemble(building), "response_spectrum", spectrum=FLAT, combination="srss")["notes"]
