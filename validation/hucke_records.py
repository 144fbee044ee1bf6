"""The Hucke building's time histories, under El Almendral 2010.

The record of 1985 is not available. That of 2010 is its substitute, wherever the thesis prints a value for 1985 or does
not name the record. A bound, such as "under 0.3", is the upper end of the tolerance.

The residual displacements, of 1.7 to 4 mm, are not targets. The braced model is elastic and has none, and the other
is of a different record, which allows no tolerance that zero would fail.
"""

from quakesweep.study.series import plan_runs
from validation.hucke import target
from validation.studies import completed, study
from validation.targets import shared

NEEDS_SHARED = True
RECORD = "records/subduction/chile-2010-maule/valparaisoalmendral1002271.v1"
OTHER_RECORD = "The record of 2010 stands in for that of 1985"
CAUSES = {
    "braced: top displacement, 1985": f"{OTHER_RECORD}, which moves the thesis' own model 23 % further.",
    "braced: largest drift of both records": (
        f"{OTHER_RECORD}. That is not all: at the thesis' 160 mm this model would drift 1.1 %, so its uniform "
        "stiffness probably understates the first storey's drift."
    ),
    "isolated: top displacement, 1985": (
        f"{OTHER_RECORD}. The bearings move 15 mm less, and the top 15 mm further than they do, not 30 mm."
    ),
}


def demands(motions):
    """Return the demands of configs/hucke.yaml under one record, by variant."""
    hucke, found = study("hucke", motions=motions, analyses=None), {}
    (record,) = hucke.records
    for chain in plan_runs(hucke):
        variant = hucke.models[chain.model]
        (response,) = chain.run_all(variant.structure, record).values()
        found[variant.design.family] = {name: abs(values) for name, values in completed(response).items()}
    return found


def figures(braced, isolated):
    """The thesis' level 1 is floor 0."""
    top, drifts = braced["peak_displacement"][-1], braced["peak_drift"]
    yield "braced: top displacement, 2010", "mm", "6.3.1", "record", 130, top, 0.25
    yield "braced: storeys that drift over 0.3 %, 2010", "1", "6.3.2", "record", 4, (drifts > 0.003).sum(), 0
    yield "braced: top displacement, 1985", "mm", "6.3.1", "substitute", 160, top, 0.25
    yield "braced: largest drift of both records", "%", "6.3.2", "substitute", 1.3, drifts.max(), 0.3
    yield "braced: top acceleration, 1985", "g", "6.3.2", "substitute", 0.47, braced["peak_acceleration"][-1], 0.3

    moved = isolated["peak_displacement"]
    yield "isolated: bearing displacement, 1985", "mm", "6.5.1", "substitute", 70, moved[0], 0.25
    yield "isolated: top displacement, 1985", "mm", "6.5.1", "substitute", 100, moved[-1], 0.25
    yield "isolated: largest drift, under 0.3", "%", "6.5.2", "record", 0.2, isolated["peak_drift"].max(), 0.5
    for level, published in ((3, 0.1), (4, 0.1), (5, 0.2)):
        peak = isolated["peak_acceleration"][level - 1]
        yield f"isolated: acceleration at level {level}", "g", "6.5.2", "substitute", published, peak, 0.07 / published


def targets():
    files = [{"path": str(shared() / RECORD), "channel": "T"}]  # the stronger horizontal component
    found = demands({"files": files, "steps": [{"filter": {"low": "0.1 Hz", "high": "25 Hz"}}]})
    for figure in figures(found["braced"], found["isolated"]):
        yield target(*figure, cause=CAUSES.get(figure[0], ""))
