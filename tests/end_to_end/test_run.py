"""A small study, from its files to its store and report."""

import ipaddress
import re

import numpy as np
import psutil
import pytest
import xarray as xr

import quakesweep
from quakesweep.edp.response import Outcome, Response
from quakesweep.execution.dask.local import local_client
from quakesweep.report.sections.failures import failure_blocks
from quakesweep.report.view import ResultsView
from quakesweep.results.tree import build_results
from quakesweep.statistics.variables import flag_names
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study
from support import write_study

IDA = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}"
NO_AUDIT = "solver:", "audit: false\nsolver:"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ida")
    quakesweep.run(write_study(folder, ("  braced:", "  <b>$raced$:"), NO_AUDIT), folder / "out", workers=2)
    return folder / "out"


@pytest.fixture(scope="module")
def results(out):
    return xr.open_datatree(out / "results.zarr").load()


def in_process(path, fails=lambda series, intensity: False):
    """The results without Dask, with the chosen runs made to fail."""
    study, finished = load_study(path), []
    for series in plan_runs(study):
        known = {}
        while (scale := series.replay(known)[1]) is not None:
            known[scale] = series.run(study.variants[series.variant].structure, study.records[series.record], scale)
            if fails(series, scale * series.unscaled_intensity):
                known[scale] = Response(Outcome.NOT_CONVERGED, reason="made to fail")
        finished.append((series, series.replay(known)[0]))
    return build_results(study, finished)


def test_the_store_has_the_promised_shape(results):
    runs, fits = results["runs"], results["fragility"]
    each_run = ("variant", "record", "run")
    assert results.format_version == 2
    assert runs.peak_base_shear.dims == runs.outcome.dims == runs.scale.dims == each_run
    assert runs.peak_drift.dims == runs.residual_drift.dims == (*each_run, "storey")
    assert runs.peak_acceleration.dims == runs.residual_displacement.dims == (*each_run, "floor")
    assert fits.capacity.dims == ("variant", "record", "limit_state")
    assert fits["median"].dims == fits.dispersion_upper.dims == ("variant", "limit_state")
    assert (list(runs.storey), list(runs.floor), runs.record[0]) == ([1, 2], [0, 1, 2], "motion 0")
    assert runs.outcome.flag_meanings == "completed collapsed not_converged timed_out crashed"
    assert runs.peak_isolator_displacement.isnull().all()
    np.testing.assert_array_equal(runs.outcome.isnull(), runs.intensity.isnull())
    for group in results.children.values():
        assert all({"units", "long_name"} <= variable.attrs.keys() for variable in group.variables.values())


def test_intensity_is_the_scaled_records_pga(results):
    runs = results["runs"]
    np.testing.assert_allclose(runs.scale / 9.80665, runs.intensity)  # the records peak at 1 m/s2
    completed = runs.dataset.where(runs.outcome == 0)
    np.testing.assert_allclose(completed.peak_acceleration.sel(floor=0) / 9.80665, completed.intensity)


def test_capacity_is_the_lowest_run_that_reaches_the_state(results):
    runs, fits = results["runs"], results["fragility"].dataset.sel(limit_state="damage")
    reaching = (runs.peak_drift.max("storey") >= 0.01) | (runs.outcome == 1)
    np.testing.assert_array_equal(fits.capacity, runs.intensity.where(reaching).min("run"))
    assert (fits.capacity <= 1.02 * fits.survived).all()
    np.testing.assert_allclose(fits["median"], np.exp(np.log(fits.capacity).mean("record")))


def test_the_store_names_each_collapse(results):
    criteria = flag_names(results["runs"].collapse_criterion)
    assert set(criteria[0].flat) - {""} == {"none", "peak_drift"}
    assert set(criteria[1].flat) - {""} == {"none", "brace_deformation"}


def test_workers_give_what_one_process_does_bit_for_bit(out, results):
    xr.testing.assert_equal(in_process(out.parent / "study.yaml")["runs"].dataset, results["runs"].dataset)


def test_the_report_stands_alone_and_keeps_names_as_text(out):
    page = (out / "report.html").read_text()
    assert "&lt;b&gt;$raced$ is best" in page
    assert len(re.findall('src="data:image/png', page)) == page.count("src=") == len(list(out.glob("figures/*.png")))


def test_records_that_never_reach_a_state_are_censored_and_give_no_curve(tmp_path):
    found = in_process(write_study(tmp_path, ("8 g", "0.05 g")))
    fits = found["fragility"]
    assert fits.censored.all()
    assert fits.capacity.isnull().all()
    assert fits["median"].isnull().all()
    assert (fits.survived == 0.05).all()
    words = quakesweep.verdict(found)
    assert "No fragility curve could be fitted for as-built: its median capacity is above 0.0500 g" in words


def test_stripes_keep_the_order_of_their_levels_and_bracket_the_ida(tmp_path, results):
    levels = [0.6, 0.2, 0.3, 0.4, 0.5, 0.8]
    found = in_process(write_study(tmp_path, (IDA, f"{{kind: stripes, levels: {[f'{x} g' for x in levels]}}}")))
    assert (found["runs"].intensity == levels).all()
    assert found["fragility"].capacity.isnull().all()
    assert found["fragility"]["median"][0, 0] == pytest.approx(results["fragility"]["median"][0, 0].item(), rel=0.15)


def test_failed_runs_are_missing_and_their_weight_is_shown(tmp_path, results):
    found = in_process(
        write_study(tmp_path), lambda series, at: series.variant == 1 and series.record < 4 and at > 0.15
    )
    fits = found["fragility"].dataset.sel(variant="braced", limit_state="damage")
    assert fits.capacity[:4].isnull().all()
    assert fits.median_if_failures_reach < 0.5 * fits["median"] < 0.5 * fits.median_if_failures_survive
    assert found["runs"].peak_drift.where(found["runs"].outcome == 2).isnull().all()
    words = quakesweep.verdict(found)
    assert "runs failed, and count as missing: braced." in words
    assert "braced is best" not in words
    listed = list(failure_blocks(ResultsView(found)))[-1]
    assert len(listed.rows) + len(listed.folded) == (found["runs"].outcome == 2).sum()
    assert (listed.rows[0][:2], listed.rows[0][-2:]) == (["braced", "motion 0"], ["not converged", "made to fail"])


def test_the_cluster_and_opensees_listen_on_loopback_alone(opensees):
    opensees.call([("wipe",)])
    with local_client(1):
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        listening = [each.laddr.ip for p in processes for each in p.net_connections() if each.status == "LISTEN"]
    assert listening
    assert all(ipaddress.ip_address(address).is_loopback for address in listening)


def test_a_variant_that_fails_early_claims_no_more_than_it_ran(tmp_path):
    law = "{kind: elastic, stiffness: 900000 kN/m}"
    study = write_study(tmp_path, ("  braced:", f"  stiff:\n    - braces: {{storeys: [1, 2], law: {law}}}\n  braced:"))
    found = in_process(study, lambda series, at: series.variant == 1 and at > 0.15)
    words = quakesweep.verdict(found)
    assert words.startswith("The comparison does not show which is best for damage, collapse.")
    assert "No fragility curve could be fitted for stiff: its median capacity is above 0.100 g" in words


def test_a_study_whose_runs_all_fail_is_an_error(tmp_path):
    with pytest.raises(RuntimeError, match="every run failed"):
        quakesweep.run(write_study(tmp_path, ("4 s}", "4 s, time_limit: 1e-9 s}"), records=1), tmp_path / "out")
