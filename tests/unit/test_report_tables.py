"""What the report and the exports make of runs whose values are chosen here."""

import numpy as np
import pytest
import xarray as xr

from quakesweep.errors import FieldError
from quakesweep.exports.tables import tidy_tables
from quakesweep.report.blocks import Table
from quakesweep.report.sections.profiles import profile_blocks
from quakesweep.report.verdict import stripe_counts
from quakesweep.report.view import ResultsView
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.workflows.replay.selection import select_run

EACH = "variant", "record", "run"
CRITERIA = ["none", "peak_drift", "peak_shear_utilisation", "isolator_deformation"]
RECORDS = ["/data/Concepción_X.txt", "STGO CENTRO S/N 935", "Stgo", "Stgo Maipú"]


@pytest.fixture
def results():
    """Stripes at 0.2 and 0.5 g. At the second, 'old' collapses under one record of four, and 'new' under all."""
    criterion, one = np.zeros((2, 4, 2)), np.ones((2, 4, 2))
    criterion[0, 0, 1], criterion[1, :, 1] = 1, [2, 2, 2, 3]
    drift, shear = np.full((2, 4, 2, 2, 3), 0.01), np.full((2, 4, 2, 2), 0.4)
    drift[0, 0, 1, 1, 2] = 0.041
    shear[1, :3, 1] = [[1.5, 1.01], [1.5, 1.01], [2.1, 0.9]]  # the column's is larger, but its limit is 2
    moved = np.full((2, 4, 2, 2), np.nan)
    moved[1] = np.array([0.1, 0.2, 0.3, 0.4])[:, None, None] * [0.5, 1]
    runs = {
        "intensity": (EACH, one * [0.2, 0.5], attrs("PGA", "g")),
        "scale": (EACH, one),
        "outcome": (EACH, 1.0 * (criterion > 0), flag_attrs("", ["completed", "collapsed"])),
        "collapse_criterion": (EACH, criterion, flag_attrs("", CRITERIA)),
        "reached": ((*EACH, "limit_state"), 1.0 * (criterion[..., None] > 0)),
        "peak_shear_utilisation": ((*EACH, "member"), shear),
        "peak_isolator_displacement": ((*EACH, "direction"), moved, attrs("", "m")),
        "peak_base_shear": ((*EACH, "direction"), one[..., None] * [5e4, 2e4], attrs("", "N")),
    }
    for name in "peak_drift", "residual_drift", "peak_acceleration":
        runs[name] = (*EACH, "direction", "storey"), drift, attrs("")
    labels = {"variant": ["old", "new"], "limit_state": ["collapse"]}
    places = {"record": RECORDS, "run": [0, 1], "member": ["column", "wall"], "storey": [1, 2, 3]}
    inputs = {
        "period": (("variant", "mode"), [[1.0], [2.0]]),
        "factor": ("record", np.ones(4)),
        "peak_drift_limit": ("limit_state", [0.04]),
        "peak_shear_utilisation_limit": (("limit_state", "member"), [[2.0, 1.0]]),
    }
    pairs = "variant", "baseline", "limit_state"
    comparison = {
        "finding": (pairs, np.zeros((2, 2, 1)), flag_attrs("", ["no_curve"])),
        "median_ratio": (pairs, np.full((2, 2, 1), np.nan)),
        "median_ratio_lower": (pairs, np.full((2, 2, 1), np.nan)),
    }
    root = {
        "designs": {name: {"name": name, "family": name} for name in labels["variant"]},
        "procedure": "stripes",
        "demolition": {"median": 0.015, "dispersion": 0.3},
        "report_intensity": 0.2,
    }
    groups = {
        "/": xr.Dataset(attrs=root),
        "runs": xr.Dataset(runs, labels | places),
        "inputs": xr.Dataset(inputs, labels),
        "fragility": xr.Dataset({}, labels, {"confidence": 0.9}),
        "comparison": xr.Dataset(comparison, labels),
    }
    return xr.DataTree.from_dict(groups)


def tables(section, results):
    return [each for each in section(ResultsView(results), {0, 1}) if isinstance(each, Table)]


def test_demands_at_the_base_are_given_at_one_intensity_and_at_each_stripe(results):
    at_one, at_each = tables(profile_blocks, results)
    assert at_one.columns[4:6] == ["peak isolator displacement (mm)", "peak base shear (kN)"]
    # The k-th of four stands at (k - 0.5) / 4, so 16 % is 0.14 of the way from the first to the second.
    assert [row[4:6] for row in at_one.rows] == [
        ["-", "50.0\n(50.0 to 50.0)"],
        ["250\n(114 to 386)", "50.0\n(50.0 to 50.0)"],
    ]
    assert [[*row[:2], *row[-3:]] for row in at_each.rows[1:]] == [
        ["0.2 g", "new", "250 (114 to 386)", "50.0 (50.0 to 50.0)", "0 of 4"],
        ["0.5 g", "old", "-", "50.0 (50.0 to collapse)", "1 of 4"],
        ["0.5 g", "new", "collapse", "collapse", "4 of 4"],
    ]


def test_a_cause_names_the_place_that_most_often_reached_its_own_limit(results):
    assert [ResultsView(results).causes.details(variant, 0) for variant in (0, 1)] == [
        "peak drift (1 of 1, with 1 in storey 3)",
        "peak shear utilisation (3 of 4, with 2 in wall); isolator deformation capacity (1 of 4)",
    ]


def test_with_no_curve_counts_are_given_both_ways_and_without_failed_runs(results):
    results["runs"]["reached"].values[0, :2, 0, 0] = 1, np.nan
    (words,) = stripe_counts.describe_counts(ResultsView(results), 0)
    assert "new, 4 of 4 against 1 of 4 at 0.5 g; new, 0 of 4 against 1 of 3 at 0.2 g. These are counts" in words
    results["comparison"]["median_ratio"].values[:] = 0.8
    assert not list(stripe_counts.describe_counts(ResultsView(results), 0))


def test_tables_keep_their_names_whatever_else_the_study_has(results):
    runs = results["runs"].to_dataset()
    many = runs.assign({f"more {each}": runs.peak_shear_utilisation for each in range(9)})
    names = {"runs", "runs_by_storey", "runs_by_member", "runs_by_limit_state"}
    sampled = runs.expand_dims(sample=2, axis=1)
    for group, more in (many, {"runs_by_direction"}), (sampled, {"runs_by_direction"}), (runs.isel(direction=0), set()):
        found = dict(tidy_tables({"/runs": group}))
        assert set(found) == names | more
        assert len(found["runs"].outcome) == group.outcome.size


def test_a_part_of_a_name_chooses_a_run_if_only_one_has_it(results):
    def chosen(record):
        run = select_run(results["runs"].to_dataset(), "NE", None, record, 0, None)
        assert run.variant == "new"
        return run.record.item()

    assert [chosen(each) for each in ("concepcion", "centro", "stgo", "MAIPÚ")] == RECORDS
    with pytest.raises(FieldError, match=r"Use one of: STGO CENTRO S/N 935, Stgo, Stgo Maipú$"):
        chosen("stg")
