"""The example in three dimensions, on synthetic motions, from its files to its store."""

import numpy as np
import pytest
import xarray as xr
from ruamel.yaml import YAML

import quakesweep
from support import ROOT, shaking

pytestmark = pytest.mark.slow


def test_the_office_gives_a_store_by_direction_corner_and_part(tmp_path):
    for seed in range(4):
        np.savetxt(tmp_path / f"{seed}.txt", shaking(seed, 3.0))
    files = [{"path": f"{seed}.txt", "units": "m/s2", "dt": "0.01 s", "recording": "ab"[seed % 2]} for seed in range(4)]
    study = YAML(typ="safe").load(ROOT / "configs/office-3d.yaml") | {
        "building": str(ROOT / "models/office-3d.yaml"),
        "motions": {"files": files, "both_ways": True},
        "intensity": {"kind": "pga"},
        "audit": False,
        "procedure": {"kind": "stripes", "levels": ["0.05 g", "0.8 g"]},
    }
    YAML().dump(study, tmp_path / "study.yaml")
    quakesweep.run(tmp_path / "study.yaml", tmp_path / "out", workers=1)

    runs = xr.open_datatree(tmp_path / "out/results.zarr")["runs"].dataset.load()
    assert runs.peak_corner_drift.dims == ("variant", "record", "run", "direction", "storey", "corner")
    assert runs.peak_corner_drift.shape == (5, 4, 2, 2, 4, 4)
    assert list(runs.record) == ["a", "a swapped", "b", "b swapped"]
    assert runs.peak_drift.notnull().all()

    ground = runs.peak_acceleration.sel(variant="as-built", floor=0, run=0)
    np.testing.assert_allclose(ground, 0.05 * 9.80665)

    along_y = runs.peak_corner_displacement.sel(variant="as-built", direction="y", floor=4, run=0)
    assert (along_y.sel(corner=2) > along_y.sel(corner=1)).all(), "the end far from the wall moves most"

    friction = runs.peak_device_force.sel(device="isolation/flat_slider/bearing 7").max(["record", "run"])
    np.testing.assert_allclose(friction, [np.nan, np.nan, 45e3, 36e3, 72e3], rtol=1e-6)

    drifted = runs.peak_corner_drift.max(["direction", "storey", "corner"]) >= 0.015
    collapsed = runs.outcome == runs.outcome.flag_meanings.split().index("collapsed")
    assert (drifted & ~collapsed).any()
    assert (runs.reached.sel(limit_state="drift") == (drifted | collapsed)).all()
