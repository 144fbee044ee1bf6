"""A study of a user's script, from `check` to `replay`."""

import numpy as np
import pytest
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from quick import no_figures
from scripts import STICK, write_script_study
from support import ROOT, write_study

pytestmark = pytest.mark.slow

STRIPES = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g, 8 g]}"


def test_a_script_gives_the_store_of_the_built_in_model_and_replays_only_from_its_own_files(tmp_path):
    study, out = write_script_study(tmp_path, STICK, STRIPES), tmp_path / "out"
    (tmp_path / "built-in").mkdir()
    built_in = write_study(
        tmp_path / "built-in",
        STRIPES,
        ("damping:", "p_delta: false\ndamping:"),
        ("solver:", "audit: false\nsolver:"),
        records=2,
    )
    with no_figures():
        results, native = (
            quakesweep.run(study, out, scheduler="serial"),
            quakesweep.run(built_in, tmp_path / "built-in/out", scheduler="serial"),
        )
    for name in "outcome", "peak_drift", "residual_drift", "peak_acceleration", "peak_base_shear":
        assert results["runs"][name].dims == native["runs"][name].dims
        np.testing.assert_allclose(results["runs"][name][0], native["runs"][name][0], rtol=1e-4, err_msg=name)
    assert results["audit"].finding.sel(check="half_step").notnull().any()

    assert quakesweep.replay(out, study=study).difference_from_stored == 0
    (tmp_path / "model.py").write_text((tmp_path / "model.py").read_text() + "# edited")
    for options, words in ([], "with --study"), (["--study", str(study)], "are not those that were run"):
        result = CliRunner().invoke(app, ["replay", str(out), *options])
        assert result.exit_code == 2
        assert words in " ".join(result.output.split())
    assert quakesweep.check(study).engine == "opensees"
    with pytest.raises(quakesweep.InputError, match="needs OpenSees"):
        quakesweep.check(study, engine="native")


def test_the_example_loads_with_no_warning_and_its_jackets_stiffen_it():
    study = load_study(ROOT / "configs/fibre-frame.yaml")
    assert not study_warnings(study)
    assert study.variants[1].periods[0] < 0.8 * study.variants[0].periods[0]
