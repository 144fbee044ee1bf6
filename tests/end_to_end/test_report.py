"""The page, its figures, and the command that writes them again."""

import re
import shutil
import socket
from contextlib import closing

import pytest
import xarray as xr
from matplotlib.figure import Figure
from typer.testing import CliRunner

import quakesweep
from browser import Browser
from quakesweep.api import results as reading
from quakesweep.cli import app
from quakesweep.report import page
from quakesweep.report.figures.style import ReportFigure
from quakesweep.store.folder import OutputFolder
from quick import no_figures
from studies import PARAMETERS, RISK, SWEEPS, UNCERTAINTY, write_parametric_study
from support import write_study

pytestmark = pytest.mark.slow

NAME = "<img src=x> {0} [red]"
CLIMBING = "=/../../../x"
P695 = "p695: {category: Dmax, design_requirements: B, test_data: B, model: C, ductility: 3}\n"
COARSE = "tolerance: 0.02", "tolerance: 0.1"


def run(study):
    with no_figures():
        return quakesweep.run(study, study.parent / "out", scheduler="serial")


def headings(path):
    return re.findall("<h2.*?>(.*?)</h2>", path.read_text("utf-8"))


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    blocks = (
        SWEEPS.replace("[0.25, 1]", "[0.25, 0.5, 1]"),
        RISK,
        "  illustrative: true\n",
        P695,
        "report: {language: es}\n",
    )
    run(write_parametric_study(folder, *blocks, changes=[COARSE, ("as-built", f"'{NAME}'")], records=5))
    return folder / "out"


@pytest.fixture
def out(sweep, tmp_path, monkeypatch):
    """A copy, with one quick figure."""
    for module in page, reading:
        monkeypatch.setattr(module, "plot_all", lambda results: {"verdict": ReportFigure(Figure((1, 1)), "")})
    return shutil.copytree(sweep, tmp_path / "out")


@pytest.fixture
def browser(tmp_path):
    with closing(Browser(tmp_path / "profile")) as started:
        yield started


def test_the_page_opens_in_a_browser_with_no_fault_and_names_as_text(browser, sweep, tmp_path):
    out = shutil.copytree(sweep, tmp_path / "out")
    assert browser.faults(quakesweep.write_report(out)) == {"errors": [], "requests": [], "broken images": []}
    images = len(list((out / "figures").glob("*.png")))
    assert browser.value("document.images.length") == images > 8
    assert len(re.findall(rb"/Type /Page\b", (out / "figures/figures.pdf").read_bytes())) == images
    text = browser.value("document.body.innerText")
    assert f"respecto de {NAME}" in text
    for warning in quakesweep.read(out).warnings:  # which are stored in English
        text = text.replace(warning, "")
    assert not re.search(r"\b(nan|inf|None|the|of)\b", text)


def test_the_browser_finds_each_fault(browser, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/style.css"
        faulty = f'<link rel=stylesheet href="{url}"><img src="data:image/png;base64,AAAA"><script>oops()</script>'
        (tmp_path / "page.html").write_text(faulty)
        faults = browser.faults(tmp_path / "page.html")
    assert (faults["requests"], faults["broken images"]) == ([url], ["data:image/png;base64,AAAA"])
    assert "oops is not defined" in str(faults["errors"])


def test_the_command_needs_only_the_store_and_prints_the_same_verdict(out):
    status = (out / "status.json").read_bytes()
    (out / "journal.log").unlink()
    assert headings(out / "report.html")[0] == "Veredicto"
    shown = CliRunner().invoke(app, ["report", str(out), "--language", "en"])
    assert shown.exit_code == 0, shown.output
    assert headings(out / "report.html") == [
        *("Verdict", "Comparison", "Fragilities", "Profiles and demolition", "Risk", "Variants", "Ground motions"),
        *("Failed runs", "Audit", "Provenance"),
    ]
    words = quakesweep.verdict(quakesweep.read(out), language="en")
    assert all(part in words for part in ("in 50 years", "benefit-cost", "costs are illustrative", "FEMA P695", NAME))
    for paragraph in words.split("\n\n"):
        assert "".join(paragraph.split(": ", 1)[-1].split()) in "".join(shown.stdout.split())
    assert (out / "status.json").read_bytes() == status


def test_it_is_refused_while_a_study_runs_there(out):
    with OutputFolder(out).lock(), pytest.raises(quakesweep.InputError, match="another study is running"):
        quakesweep.write_report(out)


def test_a_folder_with_no_study_is_refused_and_left_alone(tmp_path):
    assert CliRunner().invoke(app, ["report", str(tmp_path)]).exit_code == 2
    assert not list(tmp_path.iterdir())


def test_only_quakesweeps_own_files_are_replaced(out):
    quakesweep.write_report(out)
    (out / "figures/verdict.png").rename(out / "figures/stale.png")
    for name in "verdict.png", "figures.pdf":
        (out / "figures" / name).write_text("mine")
    with pytest.warns(quakesweep.InputWarning, match="did not write this"):
        quakesweep.write_report(out)
    assert {it.name: it.read_text() for it in (out / "figures").iterdir()} == {
        "verdict.png": "mine",
        "figures.pdf": "mine",
    }
    (out / "report.html").write_text("mine")
    with pytest.raises(quakesweep.InputError, match="would overwrite"):
        quakesweep.write_report(out)


def test_a_strangers_store_puts_no_markup_in_the_page(out):
    results, markup = quakesweep.read(out), "<script>{0}</script>"
    results.attrs |= {"title": markup, "engine": markup, "warnings": [markup], "building_file": markup}
    results["runs"].collapse_criterion.attrs["flag_meanings"] = f"none {markup} {markup}"
    results["runs"].intensity.attrs["long_name"] = results["risk"].cost.attrs["units"] = markup
    page.write_report(results, OutputFolder(out))
    text = (out / "report.html").read_text("utf-8")
    assert ("<script" in text, "&lt;script&gt;{0}&lt;/script&gt; (" in text) == (False, True)
    results.attrs["language"] = "../templates"
    with pytest.raises(ValueError, match="one of en, es"):
        quakesweep.verdict(results)


@pytest.fixture
def strangers(tmp_path, monkeypatch):
    """An output folder whose store names a dimension as a path and a formula."""
    results = xr.DataTree.from_dict({"risk": xr.Dataset({"cost": ("variant", [1.0]), "extra": (CLIMBING, [1.0])})})
    monkeypatch.setattr(OutputFolder, "read", lambda folder: results)
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def test_a_strangers_names_stay_in_the_export(strangers):
    files = quakesweep.export(strangers, formats=["csv"])
    assert {path.resolve().parent for path in files} == {strangers.resolve() / "export/csv"}
    assert f"'{CLIMBING},extra" in [path.read_text("utf-8").splitlines()[0] for path in files]


@pytest.mark.parametrize("link", ["export", "export/csv", "export/.exported"])
def test_an_export_follows_no_link(strangers, tmp_path, link):
    (strangers / link).parent.mkdir(exist_ok=True)
    (strangers / link).symlink_to(tmp_path / "mine")
    with pytest.raises(quakesweep.InputError, match="leads out of"):
        quakesweep.export(strangers, formats=["csv"])
    assert not (tmp_path / "mine").exists()


def test_a_replay_follows_no_link(strangers, tmp_path):
    (strangers / "replays").mkdir()
    (strangers / "replays/earlier").symlink_to(tmp_path)
    with pytest.raises(quakesweep.InputError, match="leads out of"):
        quakesweep.replay(strangers)


def test_a_demand_that_is_not_there_is_named(sweep):
    with pytest.raises(quakesweep.InputError, match=r"no demand 'drift'\. List some of: peak_drift"):
        quakesweep.demands(quakesweep.read(sweep), names=["drift"])


def test_figures_show_themselves_in_a_notebook(out):
    results = quakesweep.read(out)
    assert quakesweep.figures(results)["verdict"]._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="one of en, es"):
        quakesweep.figures(results, language="fr")


def test_samples_get_their_section_and_a_short_hazard_curve_a_warning(tmp_path):
    study = write_parametric_study(tmp_path, UNCERTAINTY.replace("6", "5"), RISK, changes=[COARSE], records=2)
    (tmp_path / "hazard.csv").write_text("PGA (g),annual rate\n0.01,0.1\n0.1,0.01\n0.3,0.001\n")
    with pytest.warns(quakesweep.InputWarning, match=r"line \d+: hazard: The hazard curve ends too soon"):
        run(study)
    text = (tmp_path / "out/report.html").read_text()
    assert text.index("The hazard curve ends too soon") < text.index(">Comparison</h2>")
    assert re.search(r">strength: \+\d", text)


def test_check_does_not_print_every_variant(tmp_path):
    sizes = [round(0.5 + at / 50, 2) for at in range(30)]
    blocks = PARAMETERS.split("  period")[0] + f"sweeps: {{braced: {{grid: {{size: {sizes}}}}}}}\nmotions:"
    shown = CliRunner().invoke(app, ["check", str(write_study(tmp_path, ("motions:", blocks), records=1))])
    assert "Variants:  31" in shown.stdout
    assert shown.stdout.count("braced (") == 10
