"""How a study's cost grows with its runs, and how many runs a second one coordinator can dispatch and store.

python benchmarks/scale.py [sizes] [ceiling] [demo]     all three by default
"""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

import quakesweep
from quakesweep.api.status import full_status
from quakesweep.edp.response import Response
from quakesweep.execution import coordinator
from quakesweep.execution.dask.executor import DaskExecutor
from quakesweep.execution.dask.local import local_client
from quakesweep.execution.warm_up import warm_up
from quakesweep.store.folder import OutputFolder
from quakesweep.study.series import RunSeries, plan_runs
from quakesweep.study.study import load_study

DEMO = Path(__file__).parent.parent / "configs/demo.yaml"
VARIANTS, LEVELS = 10, 20
OPENING = """
import sys, time, xarray, zarr
start = time.perf_counter()
xarray.open_datatree(sys.argv[1])["runs"].peak_drift.isel(variant=0).load()
print(time.perf_counter() - start)
"""


def write_study(folder, runs):
    """A yielding five-storey stick, with braces of ten strengths, at 20 stripes of 20 s synthetic motions."""

    def law(strength):
        return {"kind": "bilinear", "stiffness": "200000 kN/m", "strength": f"{strength} kN", "hardening": 0.03}

    storeys = [{"height": "3 m", "mass": "200 t", "law": law(2000 - 250 * each)} for each in range(5)]
    braces = {"storeys": [1, 2, 3, 4, 5], "deformation_capacity": "20 cm"}
    study = {
        "building": "building.yaml",
        "variants": {f"braced {n}": [{"braces": braces | {"law": law(100 * n)}}] for n in range(1, VARIANTS + 1)},
        "motions": {"synthetic": {"count": runs // (2 * VARIANTS * LEVELS), "seed": 1, "duration": "20 s"}},
        "intensity": {"kind": "pga"},
        "procedure": {"kind": "stripes", "levels": [f"{0.1 * n:.1f} g" for n in range(1, LEVELS + 1)]},
        "limit_states": {"damage": {"peak_drift": 0.01}, "collapse": {"peak_drift": 0.05}},
    }
    building = {"kind": "stick", "storeys": storeys, "damping": {"kind": "modal", "ratio": 0.05}}
    for name, content in ("study.yaml", study), ("building.yaml", building):
        (folder / name).write_text(json.dumps(content))
    return folder / "study.yaml"


def run(study, out, workers):
    """The command's wall time, its own process' largest resident memory, and its last status."""
    command = [sys.executable, "-m", "quakesweep", "run", study, "--out", out, "--workers", str(workers)]
    start, memory = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                memory = max(memory, process.memory_info().rss)
            time.sleep(0.1)
    assert process.returncode == 0
    return time.perf_counter() - start, memory, json.loads((out / "status.json").read_text())


def sizes():
    print("runs | wall time | a run | solving | coordinator | files | opening")
    for runs in 10_000, 100_000:
        with tempfile.TemporaryDirectory() as name:
            out = Path(name, "out")
            seconds, memory, status = run(write_study(Path(name), runs), out, workers=2)
            assert sum(status["outcomes"].values()) == runs
            files = sum(each.is_file() for each in out.rglob("*"))
            opening = float(subprocess.check_output([sys.executable, "-c", OPENING, out / "results.zarr"]))
            solving = f"{100 * status['solving_share']:.0f} %"
            cells = f"{seconds:.0f} s", f"{1000 * seconds / runs:.2f} ms", solving, f"{memory / 1e6:.0f} MB"
            print(f"{runs:,}", *cells, files, f"{opening:.2f} s", sep=" | ", flush=True)


@dataclass(frozen=True, kw_only=True)
class Answered(RunSeries):
    """Its runs cost nothing: each gives a real response that was worked out before."""

    response: Response

    def run(self, structure, record, scale):
        return self.response


def ceiling():
    """With nothing to solve, the coordinator's processor time is all that limits the rate."""
    from scale import Answered  # under a name by which the workers can import it

    print("runs a task | runs | runs a second, wall | runs a second of the coordinator's processor time")
    for runs, seconds in (100_000, coordinator.TASK_SECONDS), (2_000, 0.0):
        with tempfile.TemporaryDirectory() as name:
            study, folder = load_study(write_study(Path(name), runs)), OutputFolder(Path(name, "out"))
            real = list(plan_runs(study))
            response = real[0].run(study.variants[0].structure, study.records[0], 3.0)
            batch = [Answered(**vars(each), response=response) for each in real]
            coordinator.TASK_SECONDS = seconds
            with (
                folder.lock() as claim,
                coordinator.Coordinator(
                    folder.open_journal(), claim, DaskExecutor(lambda _: local_client(2))
                ) as running,
            ):
                running.run(study, [replace(each, key=f"start {each.key}") for each in real[:40]])
                start, used = time.perf_counter(), time.process_time()
                running.run(study, batch)
                wall, used = time.perf_counter() - start, time.process_time() - used
            print("many" if seconds else "one", f"{runs:,}", f"{runs / wall:.0f}", f"{runs / used:.0f}", sep=" | ")


def demo():
    """The last column is the machine's own limit: the same runs in so many bare processes at once."""
    print("workers | wall time | from the first run to the last | solving | bare processes, each")
    for workers in 1, 2:
        with tempfile.TemporaryDirectory() as name:
            seconds, solving = timed(workers, name)
            share = f"{100 * full_status(Path(name)).solving_share:.1f} %"
        with ProcessPoolExecutor(workers) as pool:
            bare = max(pool.map(solve_alone, range(workers)))
        print(workers, f"{seconds:.0f} s", f"{solving:.0f} s", share, f"{bare:.1f} s", sep=" | ", flush=True)


def timed(workers, out):
    start, marks = time.perf_counter(), []
    quakesweep.run(DEMO, out, workers=workers, progress=lambda done, _: done and marks.append(time.perf_counter()))
    return time.perf_counter() - start, marks[-1] - marks[0]


def solve_alone(_):
    study = load_study(DEMO)
    warm_up(study)
    start = time.perf_counter()
    with threadpool_limits(1):
        for series in list(plan_runs(study))[::7]:
            series.run_all(study.variants[series.variant].structure, study.records[series.record])
    return time.perf_counter() - start


if __name__ == "__main__":
    for part in sys.argv[1:] or ("sizes", "ceiling", "demo"):
        {"sizes": sizes, "ceiling": ceiling, "demo": demo}[part]()
