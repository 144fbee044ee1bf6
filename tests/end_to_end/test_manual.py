"""The manual's commands and programs, taken from its pages, and its links."""

import ast
import json
import logging
import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

import quakesweep
from manual import PAGES, blocks
from quakesweep import registry
from quakesweep.cli import app
from quick import no_figures
from support import ROOT, shaking, stick, write_study

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")

EXAMPLE_PACKAGE = ROOT / "docs/examples/quakesweep-friction"


def commands(text):
    """Those with options in brackets are a synopsis."""
    code = re.findall(r"^```.*?^```|^    [^\n]*", text, re.MULTILINE | re.DOTALL)
    lines = re.findall(r"^ *quakesweep ([^[\n]*)$", "\n".join(code), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def carried_out(*lines):
    """Without the audit, whose reruns in OpenSees take longer than the study."""
    printed = []
    for line in lines:
        if line[0] == "run":
            with Path(line[1]).open("a", encoding="utf-8") as study:
                study.write("audit: false\n")
            line = [*line, "--scheduler", "serial"]
        with no_figures():
            result = CliRunner().invoke(app, line, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        printed.append(" ".join(result.output.split()))
    return " ".join(printed)


def run_programs(page, folder):
    """Run the Python blocks of a page in order, and return the names that they define."""
    names = {"__name__": "page"}
    with chdir(folder), no_figures():
        for block in blocks(page, "python"):
            exec(block, names)
    return names


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """Its folder after all its commands, and what they printed."""
    folder = tmp_path_factory.mktemp("tutorial")
    for block in blocks("docs/tutorials/first-study.md", "yaml"):
        (folder / block.splitlines()[0].removeprefix("# ")).write_text(block, encoding="utf-8")
    with chdir(folder):
        return folder, carried_out(*commands(PAGES["docs/tutorials/first-study.md"]))


@pytest.mark.slow
def test_the_tutorial_gives_what_it_says(tutorial):
    (folder, printed), page = tutorial, PAGES["docs/tutorials/first-study.md"]
    assert re.search(r"^> (.*)", page, re.MULTILINE)[1] in printed
    assert re.search(r"on yielded bearings .* isolated \S+ \S+ \S+ 3.00 ", printed)
    medians = quakesweep.read(folder / "out/school")["fragility"]["median"]
    for variant in medians.variant.values:
        row = re.search(rf"^\| {variant} \|(.*)\|$", page, re.MULTILINE)[1].split("|")
        assert medians.sel(variant=variant).values == pytest.approx(list(map(float, row)), abs=0.011)
    period, shear = map(float, re.search(r"first period is (\S+) s. The base shear reaches (\S+) kN", page).groups())
    analyses = quakesweep.read(folder / "out/pushover")["analyses"]
    assert analyses["modes"]["period"].values[0, 0] == pytest.approx(period, abs=0.005)
    assert analyses["capacity"]["base_shear"].max() == pytest.approx(1e3 * shear, abs=500)


@pytest.mark.slow
@pytest.mark.parametrize("page", ["docs/tutorials/first-study.md", "docs/reference/results.md"])
def test_programs_read_the_results(tutorial, page):
    assert run_programs(page, tutorial[0])["results"]["fragility"]["median"].notnull().all()


@pytest.mark.slow
@pytest.mark.filterwarnings("error::quakesweep.ResultWarning")
def test_the_guide_to_python(tmp_path, capsys, caplog):
    caplog.set_level(logging.WARNING, "quakesweep")  # this also restores the level, which the page changes
    caplog.handler.setLevel(logging.INFO)
    names = run_programs("docs/how-to/python.md", tmp_path)
    assert names["results"]["runs"]["peak_drift"].notnull().all()
    assert "procedure.levels[1]: 0.3 has no unit" in capsys.readouterr().out
    assert any(record.name.startswith("quakesweep.") for record in caplog.records)


@pytest.mark.slow
def test_the_guide_to_extensions(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "registered", {})
    columns = {"kind": "bilinear", "stiffness": "40 kN/mm", "strength": "400 kN", "hardening": 0.05}
    (tmp_path / "building.yaml").write_text(json.dumps(stick(columns, columns)))
    (tmp_path / "table.log").write_text("\n".join(map(str, ["TABLE-LOG 100", *(300 * shaking(1))])))
    (tmp_path / "study.yaml").write_text(blocks("docs/how-to/extend.md", "yaml")[0])
    assert run_programs("docs/how-to/extend.md", tmp_path)["results"]["runs"]["peak_drift"].notnull().all()

    registry.registered.clear()
    assert "all-storeys" in quakesweep.verdict(quakesweep.read(tmp_path / "out"))
    for needs_extensions in quakesweep.replay, quakesweep.write_report:
        with pytest.raises(quakesweep.InputError) as caught:
            needs_extensions(tmp_path / "out")
        assert "friction 1.0" in caught.value.__notes__[0]


def test_the_guide_to_extensions_shows_the_example_package():
    def classes(source):
        nodes = ast.parse(source).body
        return [ast.get_source_segment(source, node) for node in nodes if isinstance(node, ast.ClassDef)]

    shown = classes("\n".join(blocks("docs/how-to/extend.md", "python")))
    assert shown == classes((EXAMPLE_PACKAGE / "quakesweep_friction.py").read_text(encoding="utf-8"))
    assert blocks("docs/how-to/extend.md", "toml")[0] in (EXAMPLE_PACKAGE / "pyproject.toml").read_text("utf-8")


def test_a_program_selects_from_a_sweep(tmp_path):
    isolated = "  isolated:\n    - isolation: {slab_mass: 100 t, period: 2 s, strength_ratio: 0.1}\n"
    sweep = "parameters: {period: isolation.period}\nsweeps: {isolated: {grid: {period: [2 s, 3 s]}}}\naudit: false\n"
    with no_figures():
        study = write_study(tmp_path, ("motions:", f"{isolated}{sweep}motions:"), records=2)
        names = {"results": quakesweep.run(study, tmp_path / "out", scheduler="serial")}
    exec(blocks("docs/how-to/sweeps.md", "python")[0], names)
    assert set(names["medians"].family.values) == {"as-built", "braced", "isolated"}


@pytest.mark.slow
def test_the_first_steps_in_english_and_in_spanish(tmp_path):
    english, spanish = (commands(PAGES[page]) for page in ("README.md", "docs/tutorials/inicio-rapido.md"))
    with chdir(tmp_path):
        assert "is better than as-built" in carried_out(*english)
        assert run_programs("README.md", tmp_path)["results"]["fragility"]["median"].notnull().all()
        carried_out(spanish[0])
        (tmp_path / "estudio/out").mkdir()
        shutil.copy(tmp_path / "my-study/out/journal.log", tmp_path / "estudio/out")  # the same runs
        assert "capacidad mediana" in carried_out(*spanish[1:])


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if commands(text)])
def test_commands_have_these_options_and_examples(page):
    for line in commands(PAGES[page]):
        command, words = typer.main.get_command(app), list(line)
        while hasattr(command, "commands"):
            while words[0].startswith("--"):
                assert words.pop(0) in [name for option in command.params for name in option.opts]
            command = command.commands[words.pop(0)]
        command.make_context("quakesweep", words)
        for word in line:
            assert (
                not word.startswith(("configs/", "slurm/")) or (ROOT / word).exists() or word in quakesweep.examples()
            )


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = ((ROOT / page).parent / path).resolve() if path else ROOT / page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], path
