"""The finding of Muñoz (2016), and that the Hucke studies describe one building."""

import numpy as np
import pytest
from validation.studies import study
from validation.targets import ROOT

import quakesweep
from quakesweep.structure.linear import modes
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study


def test_isolation_cuts_drift_and_acceleration():
    """The thesis finds cuts of 85 % and, at the top, 57 %, under its two records. These are others."""
    hucke, peaks = study("hucke", analyses=None), {"braced": [], "isolated": []}
    for chain in plan_runs(hucke):
        variant = hucke.models[chain.model]
        if variant.design.family in peaks:
            (response,) = chain.run_all(variant.structure, hucke.records[chain.record]).values()
            peak = response.demands["peak_drift"].max(), response.demands["peak_acceleration"][-1]
            peaks[variant.design.family].append(peak)
    ratios = np.divide(peaks["isolated"], peaks["braced"])
    assert (np.median(ratios, axis=0) < 0.5).all()
    # One record moves the bearings 85 cm, far past their capacity, and the storeys drift 11 % more than when fixed.
    worse = [(hucke.records[record].name, demand) for record, demand in np.argwhere(ratios >= 1)]
    assert worse == [("RSN1244_CHICHI_CHY101-E", 0)]


def test_the_ida_has_the_calibrated_periods_and_the_designed_capacities():
    ida = load_study(ROOT / "configs/hucke-ida.yaml")
    for yielding, elastic in zip(ida.variants, study("hucke", analyses=None).variants, strict=True):
        assert modes(yielding.structure).periods == pytest.approx(modes(elastic.structure).periods)
    sheet = quakesweep.design(ROOT / "configs/devices/hucke-isolation.yaml")["layer"]
    capacities = [group.displacement_capacity for group in ida.file.variants["isolated"][-1].isolation.bearings]
    assert capacities == pytest.approx([sheet[f"{name}: displacement capacity"] for name in ("LRB", "LDR")], abs=5e-4)
