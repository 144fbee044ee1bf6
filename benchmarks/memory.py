"""OpenSees runs in a row, on a built-in building and on a script: does anything pile up?

python benchmarks/memory.py [RUNS]
"""

import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.opensees.engine import OpenSeesEngine
from quakesweep.study.study import load_study

ROOT = Path(__file__).parent.parent
STUDIES = {"built-in": "configs/demo.yaml", "script": "configs/fibre-frame.yaml"}
LOOKS = 10
SETTINGS = RunSettings(0.01, free_vibration=0.0)
PULSE = 3 * np.sin(np.linspace(0, np.pi, 20))  # short, since it is the number of runs that is tried


def look(temporary):
    """Resident MB, open files and processes, of this process and all below it; and folders in the temporary one."""
    tree = [psutil.Process(), *psutil.Process().children(recursive=True)]
    resident = sum(each.memory_info().rss for each in tree) / 2**20
    return resident, sum(each.num_fds() for each in tree), len(tree), len(list(temporary.iterdir()))


def follow(name, structure, runs, temporary):
    print(f"\n{name}\n   run       MB   files  processes  folders")
    looks = []
    with closing(OpenSeesEngine()) as engine:
        for run in range(1, runs + 1):
            seen = []
            # During the run, while its OpenSees is alive.
            watch = (lambda _, seen=seen: seen.append(look(temporary))) if run % (runs // LOOKS) == 0 else None
            response = run_time_history(engine, structure, PULSE * (1 + run / runs), 0.01, SETTINGS, watch)
            if response.outcome is not Outcome.COMPLETED:
                sys.exit(f"run {run} ended {response.outcome}: {response.reason}")
            if seen:
                looks.append(seen[-1])
                print("{:6} {:8.1f} {:7} {:10} {:8}".format(run, *seen[-1]), flush=True)
    print("growth {:+8.1f} {:+7.0f} {:+10.0f} {:+8.0f}".format(*np.subtract(looks[-1], looks[0])))
    print(f"folders left at the end: {look(temporary)[-1]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as tempfile.tempdir:
        for name, study in STUDIES.items():
            structure = load_study(ROOT / study).variants[0].structure
            follow(name, structure, int(sys.argv[1]) if sys.argv[1:] else 2000, Path(tempfile.tempdir))
