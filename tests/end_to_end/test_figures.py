"""What the figures plot, held against the store."""

import io
from functools import cache

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_hex
from matplotlib.text import Text
from scipy.stats import norm

import quakesweep
from quakesweep.report.definitions import intensity_name
from quakesweep.report.featured import featured_variants, main_limit_state, variant_colours
from quakesweep.report.figures import plot_all
from quakesweep.report.figures.demands import plot_demand
from quakesweep.report.figures.fragility import plot_fragility
from quakesweep.report.figures.pareto import plot_pareto_front
from quakesweep.report.figures.style import wrap_text
from quakesweep.report.figures.uncertainty import plot_uncertainty
from quakesweep.report.figures.variants import plot_variants
from quakesweep.report.figures.verdict import plot_verdict
from quakesweep.report.language import in_language
from quakesweep.results.demands import default_intensity
from quakesweep.statistics.variables import flag_names
from quakesweep.study.scripted import ScriptModelCache
from quick import no_figures
from scripts import write_script_study
from studies import IDA, RISK, SWEEPS, UNCERTAINTY, write_parametric_study
from support import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::quakesweep.errors.InputWarning")]

QUICK = "time_step: 0.005 s, free_vibration: 4 s", "time_step: 0.01 s, free_vibration: 1 s"
COARSE = "tolerance: 0.02", "tolerance: 0.05"
AWKWARD = r"_built in $\nonsense{ and $1970, before the code that is now in force and with no drawings at all"
SEARCH = """\
optimise:
  ranges: {braced: {size: [0.1, 2]}}
  targets: {collapse: {probability: 1 %}}
  designs: 8
  held_out: 50 %
"""
PLAIN = {"verdict", "comparison", "fragility", "peak_drift", "profiles", "variants", "spectra"}
STUDIES = {
    "sweep": ([SWEEPS.replace("[0.25, 1]", "[1, 0.25, 0.5]"), RISK], {}),
    "uncertain": ([UNCERTAINTY], {"changes": [COARSE], "records": 5}),
    "search": (
        [RISK, "  illustrative: true\n", SEARCH],
        {"changes": [COARSE], "records": 10},
    ),
    "stripes": (
        [],
        {"changes": [(IDA, "{kind: stripes, levels: [0.3 g, 0.5 g, 0.7 g]}"), ("as-built", f"'{AWKWARD}'")]},
    ),
    "cloud": ([], {"changes": [(IDA, "{kind: cloud, factors: [1, 3, 9]}"), ("{kind: pga}", "{kind: average_sa}")]}),
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    @cache
    def run(name):
        folder, (blocks, keys) = tmp_path_factory.mktemp(name), STUDIES[name]
        with no_figures():
            start = quakesweep.optimise if name == "search" else quakesweep.run
            path = write_parametric_study(folder, *blocks, **keys | {"changes": [QUICK, *keys.get("changes", ())]})
            return start(path, folder / "out", scheduler="serial")

    return run


@pytest.fixture(scope="module")
def sweep(study):
    results = study("sweep")
    return results, {name: each.figure for name, each in plot_all(results).items()}


def marked(axes, name):
    return [each for each in axes.get_children() if each.get_gid() == name]


def points(axes, name):
    return np.vstack([each.get_offsets() for each in marked(axes, name)])


def spans(axes, name):
    """Of level lines."""
    return np.array([line[:, 0] for each in marked(axes, name) for line in each.get_segments() if len(line)])


def texts(figure):
    return [each.get_text() for each in figure.findobj(Text)]


def ends(group, name):
    return np.column_stack([group[f"{name}_lower"], group[f"{name}_upper"]])


def assert_close(plotted, stored, rtol=1e-9):
    assert np.isfinite(np.asarray(stored, float)).any()
    np.testing.assert_allclose(plotted, stored, rtol=rtol)


def test_of_many_variants_the_first_and_each_familys_strongest_are_featured_in_their_familys_colour(sweep):
    results, _ = sweep
    medians = results["fragility"]["median"].sel(limit_state=main_limit_state(results))
    assert main_limit_state(results) == "collapse"
    assert featured_variants(results) == [each.idxmax("variant").item() for _, each in medians.groupby("family")]
    assert len(set(zip(medians.family.values, variant_colours(results).values(), strict=True))) == 3
    assert len(set(variant_colours(results).values())) == 3


def test_a_study_gets_the_figures_of_what_it_has(sweep):
    assert set(sweep[1]) == PLAIN | {"sweep-1", "sweep-2", "risk"}


def test_the_verdict_has_the_paired_ratios_and_fills_only_those_that_are_resolved(sweep):
    results, figures = sweep
    pairs = results["comparison"].to_dataset().sel(baseline="as-built")
    for axes, state in zip(figures["verdict"].axes, pairs.limit_state.values, strict=True):
        shown = pairs.sel(variant=featured_variants(results), limit_state=state)
        assert_close(points(axes, "estimate"), np.column_stack([shown.median_ratio, range(3)]))
        assert_close(spans(axes, "interval"), ends(shown, "median_ratio"))
        assert_close(spans(axes, "simultaneous")[:, 0], shown.simultaneous_lower)
        rest = pairs.median_ratio.sel(limit_state=state).drop_sel(variant=featured_variants(results))
        assert_close(points(axes, "rest")[:, 0], rest)
    doubted = results.copy(deep=True)
    doubted["comparison"].finding.loc[featured_variants(results)[1], "as-built"] = [0, 1]
    doubted["comparison"].finding_is_marginal[:] = False
    faces = [marked(axes, "estimate")[0].get_facecolor()[1] for axes in plot_verdict(doubted).figure.axes]
    assert [to_hex(each) for each in faces] == [
        "#ffffff",
        variant_colours(results)[featured_variants(results)[1]].lower(),
    ]


def test_each_cell_of_the_comparison_has_the_colour_that_the_legend_gives_its_row_against_its_column(sweep):
    results, figures = sweep
    figure, pairs = figures["comparison"], results["comparison"].finding
    names = [label.get_text().split("  [")[0] for label in figure.axes[0].get_yticklabels()]
    entries = zip(figure.legends[0].get_texts(), figure.legends[0].legend_handles, strict=True)
    words = {to_hex(patch.get_facecolor()): text.get_text().removeprefix("row is ") for text, patch in entries}
    for axes, state in zip(figure.axes, pairs.limit_state.values, strict=True):
        mesh, stored = axes.collections[0], flag_names(pairs.sel(variant=names, baseline=names, limit_state=state))
        marginal = results["comparison"].finding_is_marginal.sel(variant=names, baseline=names, limit_state=state)
        stored, apart = np.where(marginal, "marginal", stored), ~np.eye(len(names), dtype=bool)
        labels = [words[to_hex(each)] for each in mesh.to_rgba(mesh.get_array())[apart]]
        drawn = ["not_resolved" if label == "not statistically significant" else label for label in labels]
        assert drawn == stored[apart].tolist()
        assert "better" in drawn


def test_fragility_curves_follow_their_fits_and_lie_in_their_bands(sweep):
    results, figures = sweep
    axes = figures["fragility"].axes[1]
    for name, curve, band in zip(featured_variants(results), marked(axes, "curve"), marked(axes, "band"), strict=True):
        fit = results["fragility"].dataset.sel(variant=name, limit_state="collapse")
        at, probability = curve.get_data()
        assert_close(probability, norm.cdf(np.log(at / float(fit["median"])) / float(fit.dispersion)))
        assert curve.get_color() == variant_colours(results)[name]
        stored = fit.probability.sel(intensity=fit["median"], method="nearest")
        lower, upper = stored.sel(estimate=["lower", "upper"]).values
        heights = lower - 0.02, lower + 0.02, upper - 0.02, upper + 0.02
        inside = [band.get_paths()[0].contains_point((float(stored.intensity), each)) for each in heights]
        assert inside == [False, True, True, False]


def test_a_state_with_no_curve_gets_its_bound_and_neither_a_curve_nor_a_dot(study):
    results = study("stripes")
    fits = results["fragility"].dataset.sel(limit_state="collapse")
    assert flag_names(fits.fit)[1] == "never_reached"
    curves, summary = (draw(results).figure.axes[1] for draw in (plot_fragility, plot_verdict))
    assert variant_colours(results)["braced"] not in [each.get_color() for each in marked(curves, "curve")]
    assert 0.7 in points(curves, "bound")[:, 0]
    assert 1 in points(summary, "bound")[:, 1]
    assert 1 not in [row for each in marked(summary, "estimate") for _, row in each.get_offsets()]
    assert any(each.get_text().startswith(">") for each in summary.texts)


def test_ida_curves_end_at_their_collapses_and_the_median_turns_flat_at_the_middle_one(sweep):
    results, figures = sweep
    for name, axes in zip(featured_variants(results), figures["peak_drift"].axes, strict=True):
        capacity = results["fragility"].capacity.sel(variant=name, limit_state="collapse")
        assert_close(marked(axes, "collapsed")[0].get_ydata(), capacity)
        first = results["runs"].dataset.sel(variant=name).isel(record=0, run=0)
        curve = marked(axes, "runs")[0].get_segments()[0]
        assert_close(np.interp(first.intensity, curve[:, 1], curve[:, 0]), 100 * first.peak_drift.max())
        assert_close(marked(axes, "flat")[1].get_ydata()[-1], np.sort(capacity)[2], rtol=0.04)
        assert [each.get_xdata()[0] for each in marked(axes, "limit")] == [1, 6]


@pytest.mark.parametrize("procedure", ["stripes", "cloud"])
def test_only_runs_that_stood_are_dots_and_a_failed_run_is_not_a_collapse(study, procedure):
    results = study(procedure).copy(deep=True)
    runs = results["runs"]
    runs.outcome[2, 0, 0] = runs.outcome.flag_meanings.split().index("not_converged")
    axes, outcomes = plot_demand(results, "peak_drift").figure.axes[2], flag_names(runs.outcome[2])
    stood = np.column_stack(
        [each.values[2][outcomes == "completed"] for each in (100 * runs.peak_drift.max("storey"), runs.intensity)]
    )
    assert_close(marked(axes, "runs")[0].get_xydata(), stood)
    assert_close(marked(axes, "failed")[0].get_ydata(), runs.intensity[2, 0, :1])
    collapses = marked(axes, "collapsed")
    counts = [
        int(each.get_text().split("/")[0]) if procedure == "stripes" else len(each.get_ydata()) for each in collapses
    ]
    assert sum(counts) == (outcomes == "collapsed").sum() > 0


def test_profiles_are_the_fractiles_in_engineers_units(sweep):
    results, figures = sweep
    found = quakesweep.demands(results, [default_intensity(results)]).sel(variant="as-built").squeeze()
    factors = {"peak_drift": 100, "residual_displacement": 1000, "peak_acceleration": 1 / 9.80665}
    for axes, (name, factor) in zip(figures["profiles"].axes, factors.items(), strict=False):
        lower, median, upper = factor * found[name].values
        assert_close(marked(axes, "median")[0].get_xdata(), median)
        assert_close(spans(axes, "interval")[: len(median)], np.column_stack([lower, upper]))
    chances = quakesweep.demands(results).sel(variant=featured_variants(results))
    for axes, name in zip(figures["profiles"].axes[3:], ("collapse", "demolition"), strict=True):
        assert_close([each.get_ydata() for each in marked(axes, name)], chances[name])


def test_sweeps_put_each_design_at_its_values_in_the_units_that_were_written(sweep):
    results, figures = sweep
    medians = results["fragility"]["median"].sel(limit_state="collapse")
    braced = medians[medians.family == "braced"]
    assert_close(points(figures["sweep-1"].axes[1], "estimate"), np.column_stack([braced["size"], braced]))
    first, axes, *_ = figures["sweep-2"].axes
    assert (axes.get_xlabel(), first.get_ylabel()) == ("period (s)", "travel (cm)")
    periods, travels = ([each.get_text() for each in at] for at in (axes.get_xticklabels(), first.get_yticklabels()))
    names = [[f"isolated (period {period} s, travel {travel} cm)" for period in periods] for travel in travels]
    assert_close(marked(axes, "map")[0].get_array(), [medians.sel(variant=row) for row in names])
    assert marked(axes, "map")[0].norm.vmax > medians.max()


def test_risk_is_in_per_cent_and_the_break_even_line_is_a_benefit_cost_ratio_of_one(sweep):
    results, figures = sweep
    risk = results["risk"].to_dataset()
    panels = {name: [axes for axes in figures["risk"].axes if marked(axes, name)] for name in ("rest", "break-even")}
    shown = risk.sel(variant=featured_variants(results), limit_state="collapse")
    assert_close(points(panels["rest"][1], "estimate")[:, 0], 100 * shown.probability)
    assert_close(spans(panels["rest"][1], "interval"), 100 * ends(shown, "probability"))
    (money,) = panels["break-even"]
    assert_close(points(money, "every"), np.column_stack([risk.annual_loss, risk.cost]))
    losses, costs = (each[::-1] for each in marked(money, "break-even")[0].get_data())
    assert_close(np.interp(shown.annual_loss[1:], losses, costs) / shown.cost[1:], shown.benefit_cost_ratio[1:])


def test_uncertainty_has_the_shares_and_the_effects_beside_their_parameters_names(study):
    results = study("uncertain")
    group, (split, _, effects, _) = (
        results["uncertainty"].dataset.isel(limit_state=0),
        plot_uncertainty(results).figure.axes,
    )
    assert_close([bar.get_width() for bar in marked(split, "model")], 100 * group.model_share)
    order = [each.get_text() for each in effects.get_yticklabels()]
    assert_close(
        points(effects, "estimate")[:, 0], 100 * (np.exp(group.effect.sel(parameter=order).values.ravel()) - 1)
    )


def test_the_front_has_the_winners_their_checks_and_the_target(study):
    results = study("search")
    search = results["optimisation"].to_dataset().squeeze().assign(cost=results["risk"].cost)
    (axes,), winners = plot_pareto_front(results).figure.axes, search.isel(variant=search.winner.values).sortby("cost")
    assert set(winners.variant.values) <= set(featured_variants(results))
    assert_close(marked(axes, "target")[0].get_xdata(), [1, 1])  # per cent, so the ratios are too
    for name, ratio in ("winner", winners.ratio), ("estimate", winners.held_out_ratio):
        assert_close(sorted(points(axes, name).tolist(), key=lambda at: at[1]), np.column_stack([ratio, winners.cost]))
    best = search.isel(variant=search.on_front.values)
    steps = np.vstack([each.get_xydata() for each in marked(axes, "front")])
    assert_close(sorted(steps.tolist()), sorted(np.column_stack([best.ratio, best.cost]).tolist()))
    assert "Illustrative" in axes.get_ylabel()


def test_a_building_in_space_is_drawn_from_both_sides_with_its_devices_where_they_are(tmp_path):
    text = (ROOT / "configs/office-3d.yaml").read_text().replace("../models", (ROOT / "models").as_posix())
    text = text.replace("  bounds:", "  # bounds:")
    (tmp_path / "study.yaml").write_text(text[: text.index("motions:")] + "analyses: {modes: {kind: modal}}\n")
    with no_figures():
        results = quakesweep.run(tmp_path / "study.yaml", tmp_path / "out", scheduler="serial")
    drawn = plot_all(results)
    assert set(drawn) == {"variants", "analysis-modes"}
    bare, _, damped_x, damped_y, isolated_x, isolated_y, *_ = drawn["variants"].figure.axes
    assert not marked(bare, "dampers") + marked(bare, "bearings symbols") + marked(damped_x, "changed")
    assert spans(damped_x, "dampers").tolist() == [[6, 12]] * 6
    assert len(spans(damped_y, "dampers")) == 3
    assert set(marked(isolated_x, "bearings symbols")[0].get_xdata()) == {0, 3, 6, 12, 18}
    assert set(marked(isolated_y, "bearings symbols")[0].get_xdata()) == {0, 6, 12}
    assert f"T = {float(results['analyses/modes'].period[2, 0]):.3f}" in isolated_x.get_title()


def test_a_script_is_drawn_as_plain_floors_without_being_run(study, tmp_path, monkeypatch):
    write_script_study(tmp_path)
    results = study("cloud").copy()
    results.attrs = results.attrs | {
        "study_file": (tmp_path / "study.yaml").read_text(),
        "building_file": (tmp_path / "building.yaml").read_text(),
    }
    monkeypatch.setattr(ScriptModelCache, "model", lambda *_: pytest.fail("the script was run"))
    figure, caption = plot_variants(results)
    assert len(spans(figure.axes[0], "slab")) == 2
    assert "script" in caption


@pytest.mark.filterwarnings("error::UserWarning")  # of a layout that has no room left
def test_an_awkward_name_stays_text_and_on_the_sheet_in_spanish(study):
    results = study("stripes")
    with in_language("es"):
        drawn = plot_all(results)
    assert set(drawn) == PLAIN
    for name, (figure, _) in drawn.items():
        if name != "spectra":
            figure.savefig(io.BytesIO(), dpi=40)
            assert any(each.startswith(r"_built in \$") for each in texts(figure)), name
            assert figure.get_tightbbox().width <= figure.get_figwidth(), name


def test_a_name_that_is_cut_keeps_its_end_and_a_number_keeps_its_unit():
    assert wrap_text("isolated (period 3 s, travel 20 cm)", 31) == "isolated (period 3 s, travel\n20 cm)"
    assert wrap_text("isolated (period 3 s, travel 20 cm)", 19, 1) == "isolat…ravel 20 cm)"


@pytest.mark.parametrize(
    ("stored", "spanish"),
    [
        ("PGA", "PGA"),
        ("average RotD50 Sa(0.4 to 3.5 s, 5 %)", "RotD50 Sa promedio (0.4 a 3.5 s, 5 %)"),
        (
            "average Sa(1 to 2 s) over that of NCh433 (zone 3)",
            "Sa promedio (1 a 2 s) dividida por la de NCh433 (zone 3)",
        ),
        ("multiples of the records", "múltiplos de los registros"),
    ],
)
def test_the_intensity_is_named_in_the_readers_language(stored, spanish):
    results = xr.DataTree.from_dict({"runs": xr.Dataset({"intensity": ((), 1.0, {"long_name": stored})})})
    assert intensity_name(results) == stored
    with in_language("es"):
        assert intensity_name(results) == spanish
