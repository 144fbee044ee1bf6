"""The reference study runs as written, and gives the results that OpenSeesPy gave for it."""

import csv

import pytest
import xarray as xr

import quakesweep

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("engine_name", ["native", "opensees"])
def test_the_contract(shared, tmp_path, engine_name):
    with pytest.warns(quakesweep.InputWarning, match="cannot fail"):
        quakesweep.run(shared / "contract/study.yaml", tmp_path, workers=2, engine=engine_name)
    results = xr.open_datatree(tmp_path / "results.zarr")
    assert results.engine.startswith(engine_name)
    with (shared / "contract/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 80
    for row in rows:
        run = results["runs"].dataset.sel(
            variant=row["variant"], record="pulse", run=("0.2", "0.5").index(row["pga_g"])
        )
        values = run[row["variable"]]
        tolerance = {"abs": 1e-4} if row["variable"] == "residual_drift" else {"rel": 0.005}
        assert run.intensity == float(row["pga_g"])
        assert values.sel({values.dims[0]: int(row["index"])}).item() == pytest.approx(float(row["value"]), **tolerance)
