"""Times both engines on the same runs, on one core, and compares their peak drifts. Run it while nothing else does.

`ratio` is OpenSees' CPU time over the native engine's. `error` is the worst relative difference in the peak drift of
any storey. Compiling, and what an engine sets up once for a structure, are reported apart.
"""

import timing  # isort: skip

import argparse
import json
import sys

import numpy as np
from baselines import BEST, described
from cases import CASES, demo_frame, ida_runs, isolated_stick

from quakesweep.engines import get_engine

SAMPLES = {  # in full, and with --quick
    "frame-bilinear": ({"count": 16}, {"count": 2, "shortest": True}),
    "frame-peak-oriented": ({"count": 16}, {"count": 2, "shortest": True}),
    "isolated-stick": ({"count": 36}, {"count": 6}),
    "frame-3d": ({"count": 2, "shortest": True}, {"count": 1, "seconds": 1.0}),
}


def measure(name, sample):
    structure, native = CASES[name](), get_engine("native")
    _, set_up = timing.timed(timing.set_up, native, structure, 0.005)
    baseline, totals, errors, failed = timing.Baseline(BEST[name], structure), np.zeros(3), [], 0
    runs = list(ida_runs(structure, **sample))
    # Each engine takes its runs back to back, as in a study.
    natively = [timing.on_native(native, structure, run) for run in runs]
    for run, (found, steps, native_seconds) in zip(runs, natively, strict=True):
        if found.failed:
            raise SystemExit(f"{name}: a native run ended {found.outcome}: {found.reason}")
        expected, opensees_seconds = baseline.run(run, found, steps)
        if expected.failed:
            failed += 1
            continue
        totals += steps, native_seconds, opensees_seconds
        errors.append(np.abs(found.demands["peak_drift"] / expected.demands["peak_drift"] - 1).max())
    baseline.engine.close()
    steps, native_seconds, opensees_seconds = totals.tolist()
    return {
        "ratio": opensees_seconds / native_seconds,
        "error": float(max(errors)),
        "hinges": len(structure.mesh.hinges),
        "runs": len(errors),
        "runs_that_opensees_failed": failed,
        "steps": round(steps),
        "native_seconds": native_seconds,
        "opensees_seconds": opensees_seconds,
        "native_set_up_seconds": set_up,
        "opensees_set_up_seconds": baseline.set_up_seconds,
        "opensees_settings": described(BEST[name]),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few short runs")
    parser.add_argument("--json", action="store_true", help="print one object, keyed by case")
    options = parser.parse_args()
    _, compiling = timing.timed(timing.set_up, get_engine("native"), isolated_stick(), 0.005)
    compiling += timing.timed(get_engine("native").prepare, demo_frame())[1]
    results = {}
    for name, samples in SAMPLES.items():
        results[name] = each = measure(name, samples[options.quick]) | {"compile_seconds": compiling}
        print(
            f"{name:20} ratio {each['ratio']:5.0f}  error {each['error']:.1e}  "
            f"us a step: native {1e6 * each['native_seconds'] / each['steps']:.3g}, "
            f"OpenSees {1e6 * each['opensees_seconds'] / each['steps']:.0f}  "
            f"runs {each['runs']}, and {each['runs_that_opensees_failed']} that OpenSees failed  "
            f"set-up: native {each['native_set_up_seconds']:.2f} s, OpenSees {each['opensees_set_up_seconds']:.2f} s",
            file=sys.stderr if options.json else sys.stdout,
            flush=True,
        )
    print(json.dumps(results, indent=2) if options.json else f"compiling, or loading the cache: {compiling:.1f} s")


if __name__ == "__main__":
    main()
