"""Code spectra as a user writes them: errors, and use in a response-spectrum analysis."""

import numpy as np
import pytest
import xarray as xr
from pydantic import TypeAdapter
from typer.testing import CliRunner

from quakesweep.analyses import AnyAnalysis
from quakesweep.cli import app
from quakesweep.engines.base import RunSettings
from quakesweep.errors import FieldError, InputError
from quakesweep.io.document import Document
from support import BUILDING, assemble, stick

ASCE7 = "asce7, sds: 1 g, sd1: 0.6 g, tl: 8 s"
EUROCODE8 = "eurocode8, type: 1, agr: 0.2 g, soil: C"
NCH433 = "nch433, zone: 3, soil: D"


def analysis(folder, spectrum, more=""):
    text = f"kind: response_spectrum\nspectrum: {{kind: {spectrum}}}\n{more}"
    return Document(folder / "study.yaml", text).parse(TypeAdapter(AnyAnalysis))


def oscillator(period):
    return assemble(stick({"kind": "elastic", "stiffness": f"{1e5 * (2 * np.pi / period) ** 2} N/m"}))


@pytest.mark.parametrize(
    ("spectrum", "words"),
    [
        ("nch433, zone: III, soil: D", "spectrum.zone: 'III' is not a choice. Use 1, 2 or 3"),
        ("nch433, zone: 3", "'soil' is missing"),
        (f"{NCH433}, importance: 2", "looks like the building's category"),
        (f"{NCH433}, r0: 11", "needs 't_star'"),
        (f"{NCH433}, r0: 0.2, t_star: 1 s", "1 or more"),
        (f"{NCH433}, damping: 2 %", "spectrum.damping: this spectrum has no damping factor"),
        (f"{NCH433}, level: maximum", "this key is not known"),
        (f"{NCH433}, site: {{t0: 0.5}}", "has no unit"),
        (f"{NCH433}, site: {{S: 1.1}}", "spectrum.site.S: this key is not known. Did you mean 's'?"),
        (f"{NCH433}, site: Valparaiso", "must be a block"),
        ("nch2745, zone: 3, soil: II, damping: 60 %", "from 2 to 50 %"),
        ("nch2745, zone: 2, soil: II, level: maximum", "give 'mm' under 'site'"),
        ("nch2745, zone: 3, soil: II, site: {sv: 94 m/s}", "corner periods must rise"),
        ("nch2369, zone: 3, soil: E", "no checked value of 's', 't0', 'p' is built in"),
        ("nch2369, edition: 2003, zone: 3, soil: E", "Use 2023 or 2025"),
        ("nch2369, edition: 2025, zone: 3, soil: B, r: 5", "needs 't_star'"),
        ("nch2369, edition: 2025, zone: 3, soil: B, level: maximum", "NCh2369:2025 is not built in"),
        ("nch2369, zone: 3, soil: B, r: 5, t_star: 1 s", "Add 'edition: 2025'"),
        ("e031, zone: 4, soil: S1, importance: 1.5", "this key is not known"),
        ("nch2369, zone: 3, soil: B, damping: 10 %", "from 2 to 5 %"),
        ("nch2369, zone: 3, soil: B, level: maximum, r: 3", "only the design earthquake is reduced"),
        ("nch3411, zone: 2, soil: D", "no checked value of 'z', 'a' is built in"),
        ("nch3411, zone: 3, soil: D, site: {a: 0.5 g, tb: 0.03 s}", "corner periods must rise"),
        ("e030, zone: 4, soil: S1, level: maximum, importance: 1.5", "has U = 1"),
        ("e030, zone: 4, soil: S1, site: {tp: 3 s}", "TP = 3 s, TL = 2.5 s"),
        ("asce7, sds: 1, sd1: 0.6 g, tl: 8 s", "has no unit"),
        ("asce7, sds: 1 g, sd1: 0.6 g, tl: 0.5 s", "TS = 0.6 s, TL = 0.5 s"),
        (f"{ASCE7}, importance: 1.25", "Add 'r'"),
        (f"{EUROCODE8}, q: 3, damping: 2 %", "q already allows for the damping"),
        (f"{EUROCODE8}, damping: 0", "no damping, which CQC needs"),
    ],
)
def test_each_error_gets_one_message(tmp_path, spectrum, words):
    with pytest.raises(InputError) as error:
        analysis(tmp_path, spectrum)
    (problem,) = error.value.problems
    assert words in problem.message


def test_a_period_beyond_the_code_is_refused(tmp_path):
    with pytest.raises(FieldError, match=r"stops at 4 s, and 4\.5 s is needed"):
        analysis(tmp_path, EUROCODE8).check(oscillator(4.5))


@pytest.mark.parametrize(
    ("spectrum", "more", "expected"),
    [
        (NCH433, "", []),
        (NCH433, "damping: 20 %", ["The spectrum is for 5 % damping. The analysis' 20 %"]),
        (f"{NCH433}, r0: 11, t_star: 1.02 s", "", ["reduced for design forces"]),
        (f"{NCH433}, r0: 11, t_star: 0.4 s", "", ["reduced for design forces", "most mass has 1 s"]),
        (f"{EUROCODE8}, damping: 20 %", "", ["lowers every mode"]),
        ("nch2369, edition: 2025, zone: 3, soil: B, r: 5, t_star: 0.4 s", "", ["reduced", "most mass has 1 s"]),
        ("nch2369, zone: 3, soil: D", "", ["requires a site spectrum"]),
        ("nch2369, zone: 3, soil: B, r: 3, site: {t0: 10 s}", "", ["reduced", "it is 1.89 times this spectrum"]),
        ("nch433_1972, soil: soft", "", ["reduced for design forces", "absolute sum"]),
    ],
)
def test_notes(tmp_path, spectrum, more, expected):
    notes = analysis(tmp_path, spectrum, more).run(oscillator(1), None, RunSettings(0.01, 0)).notes
    assert all(words in note for words, note in zip(expected, notes, strict=True))


def test_modes_are_correlated_at_the_spectrums_damping(tmp_path):
    assert "CQC at 2 % damping" in analysis(tmp_path, f"{EUROCODE8}, damping: 2 %").description


def test_a_code_spectrum_from_the_study_file_to_the_report(tmp_path):
    """The plateau covers every mode, so each has Z U 2.5 S / R."""
    (tmp_path / "building.yaml").write_text(BUILDING)
    study, out = tmp_path / "study.yaml", tmp_path / "out"
    study.write_text(
        "building: building.yaml\n"
        "analyses: {design: {kind: response_spectrum, spectrum: {kind: e030, zone: 4, soil: S3, r: 6}}}"
    )
    ran = CliRunner().invoke(app, ["run", str(study), "--out", str(out)])
    assert ran.exit_code == 0, ran.output
    design = xr.open_datatree(out / "results.zarr")["analyses/design"]
    np.testing.assert_allclose(design.spectral_acceleration, 0.45 * 2.5 * 1.1 / 6)
    page = (out / "report.html").read_text()
    assert all(words in page for words in ("E.030 design, zone 4, soil S3, R 6", "reduced for design forces"))
