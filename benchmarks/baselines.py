"""Searches OpenSees' settings for the fastest on each case, one setting at a time. `BEST` holds what it found.

python benchmarks/baselines.py [CASE ...]
"""

import timing  # isort: skip

import sys
from dataclasses import replace

import force_based
import numpy as np
from cases import CASES, ida_runs

from quakesweep.engines.native.engine import NativeEngine
from quakesweep.engines.opensees import members
from quakesweep.engines.opensees.engine import SolverOptions

_FORCE_BASED = SolverOptions(add_member=force_based.add_member)
BEST = {
    "frame-bilinear": _FORCE_BASED,
    "frame-peak-oriented": _FORCE_BASED,
    "isolated-stick": replace(_FORCE_BASED, constraints=("Auto",), numberer="Plain"),
    "frame-3d": replace(_FORCE_BASED, system="SparseGeneral", numberer="Plain"),
}

_SYSTEMS = ("ProfileSPD", "BandSPD", "BandGeneral", "SparseSYM", "SparseGeneral", "UmfPack", "Mumps", "FullGeneral")
CHOICES = [
    [{"constraints": each} for each in (("Transformation",), ("Auto",), ("Penalty", 1e14, 1e14))],
    [{"system": system, "numberer": numberer} for system in _SYSTEMS for numberer in ("RCM", "AMD", "Plain")],
    [
        {"algorithm": algorithm}
        for algorithm in ("Newton", "KrylovNewton", "ModifiedNewton", "BFGS", "NewtonLineSearch")
    ],
    [
        {"test": test, "tolerance": tolerance}
        for test, tolerances in {"NormUnbalance": (1e-8, 1e-5), "NormDispIncr": (1e-6,), "EnergyIncr": (1e-6,)}.items()
        for tolerance in tolerances
    ],
    [{"add_member": each.add_member} for each in (force_based, members)],
]
_SECONDS = {"isolated-stick": 60.0, "frame-3d": 0.3}  # of a record; 4 for the rest
_CLEARLY = 0.95  # of the best so far: less of a gain may be noise
_GIVE_UP = 1.3  # times the best so far


def search(name):
    structure, native = CASES[name](), NativeEngine()
    run = next(ida_runs(structure, 1, seconds=_SECONDS.get(name, 4.0)))
    expected, steps, _ = timing.on_native(native, structure, run)
    best, least = BEST[name], 3600.0
    for choices in [[{}], *CHOICES]:
        for solver in [replace(best, **choice) for choice in choices]:
            limited = run._replace(settings=replace(run.settings, time_limit=_GIVE_UP * least + 0.5))
            baseline = timing.Baseline(solver, structure)
            response, seconds = baseline.run(limited, expected, steps)
            if not response.failed and seconds < least:  # one timing may be lucky
                response, again = baseline.run(limited, expected, steps)
                seconds = (seconds + again) / 2
            baseline.engine.close()
            error = np.abs(response.demands.get("peak_drift", np.nan) / expected.demands["peak_drift"] - 1).max()
            found = response.outcome if response.failed else f"{1e6 * seconds / steps:.0f} us a step, error {error:.0e}"
            print(f"{name}: {described(solver)}: {found}", flush=True)
            if error < 0.01 and seconds < _CLEARLY * least:
                best, least = solver, seconds
    print(f"{name}: best is {described(best)}\n")


def described(solver):
    elements = "force-based" if solver.add_member is force_based.add_member else "links"
    handler = (solver.constraints or ("Plain or Transformation",))[0]
    test = f"{solver.test} {solver.tolerance:g}"
    return ", ".join((elements, handler, solver.system, solver.numberer, solver.algorithm, test))


if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        search(case)
