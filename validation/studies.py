"""The studies of configs/, changed as a target needs, and their runs."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ruamel.yaml import YAML

from quakesweep.edp.response import Outcome
from quakesweep.study.study import load_study
from validation.targets import ROOT

NO_RECORDS = dict.fromkeys(("motions", "intensity", "procedure", "limit_states", "details", "checks"))


def blocks_of(name):
    return YAML(typ="safe").load(ROOT / f"configs/{name}.yaml")


def study(name, *only, **replaced):
    """Return a study, optionally with only some variants and with blocks replaced. None removes a block."""
    blocks = blocks_of(name)
    if only:
        blocks["variants"] = {each: blocks["variants"][each] for each in only}
    blocks |= {"building": str(ROOT / "configs" / blocks["building"]), **replaced}
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.yaml")
        YAML().dump({key: block for key, block in blocks.items() if block is not None}, path)
        return load_study(path)


def completed(response):
    """Return the demands of a run, which must have completed. Those of any other run cannot be compared."""
    if response.outcome is not Outcome.COMPLETED:
        raise RuntimeError(f"a run ended as {response.outcome}: {response.reason}")
    return response.demands
