"""Compares the engines on 30 of the demo's own runs: ten for each variant, each under another record, from the lowest
tenth of its IDA up to its last run short of collapse."""

import timing  # isort: skip

import numpy as np
from baselines import BEST
from cases import ROOT, Run

from quakesweep.edp.response import Outcome
from quakesweep.engines import get_engine
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study

RUNS_PER_VARIANT = 10
COMPARED = "peak_drift", "peak_acceleration"


def chosen_runs(study, index):
    variant, its_own = study.variants[index], [series for series in plan_runs(study) if series.variant == index]
    records = np.random.default_rng(0).permutation(len(study.records))[index :: len(study.variants)]
    for rank, number in enumerate(records[:RUNS_PER_VARIANT], 1):
        record = study.records[number]
        responses = its_own[number].run_all(variant.structure, record)
        collapse = min(scale for scale, response in responses.items() if response.outcome is Outcome.COLLAPSED)
        standing = sorted(scale for scale in responses if scale < collapse)
        scale = standing[round(rank / RUNS_PER_VARIANT * (len(standing) - 1))]
        yield Run(scale * record.samples, record.step, variant.settings)


def main():
    study, seconds, errors = load_study(ROOT / "configs/demo.yaml"), np.zeros(2), []
    for index, variant in enumerate(study.variants):
        baseline = timing.Baseline(BEST["frame-peak-oriented"], variant.structure)
        for run in chosen_runs(study, index):
            found, steps, native_seconds = timing.on_native(get_engine("native"), variant.structure, run)
            expected, opensees_seconds = baseline.run(run, found, steps)
            if expected.outcome is not found.outcome:
                raise SystemExit(f"{variant.name}: a run that {found.outcome} ended {expected.outcome} in OpenSees")
            seconds += native_seconds, opensees_seconds
            errors.append([np.abs(found.demands[name] / expected.demands[name] - 1).max() for name in COMPARED])
        baseline.engine.close()
    print(f"CPU time: native {seconds[0]:.2f} s, OpenSees {seconds[1]:.0f} s, ratio {seconds[1] / seconds[0]:.0f}")
    for name, worst in zip(COMPARED, np.max(errors, axis=0), strict=True):
        print(f"worst difference in {name}, on any storey or floor: {worst:.3%}")


if __name__ == "__main__":
    main()
