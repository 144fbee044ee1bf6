"""Strategies for the keys of piecewise-linear laws, as a file gives them. Each law yields near 1 cm."""

from hypothesis import strategies as st

from support import accepted, between, built

_YIELDING = between(0.005, 0.015)


def _bilinear(draw, kind, stiffness):
    strength, hardening = stiffness * draw(_YIELDING), draw(between(0, 0.2))
    return {"kind": kind, "stiffness": f"{stiffness} N/m", "strength": f"{strength} N", "hardening": hardening}


def _backbone(draw, stiffness, fewest_points, softest):
    """`softest` is the lowest slope, over the stiffness."""
    size = draw(_YIELDING)
    force = strength = stiffness * size
    points = []
    for _ in range(draw(st.integers(fewest_points, 6))):
        length = draw(between(0.002, 0.03))
        size += length
        force = max(force + stiffness * draw(between(0.3, softest)) * length, 0.1 * strength)
        points.append({"deformation": f"{size} m", "force": f"{force} N"})
    return {"strength": f"{strength} N", "points": points}


def _play(draw):
    return f"{draw(st.just(0) | between(0, 0.02))} m"


@st.composite
def flag_keys(draw, stiffness=1e8):
    return _bilinear(draw, "flag", stiffness) | {"flag_height": draw(between(1, 0))}


@st.composite
def multilinear_elastic_keys(draw, stiffness=1e8, softest=-0.1):
    return {"kind": "multilinear_elastic", "stiffness": f"{stiffness} N/m"} | _backbone(draw, stiffness, 1, softest)


@st.composite
def gap_keys(draw, stiffness=1e8):
    keys = _bilinear(draw, "gap", stiffness) | {"gap": _play(draw)}
    if draw(st.booleans()):
        del keys["strength"], keys["hardening"]
    return keys


@st.composite
def slack_keys(draw, stiffness=1e8):
    return _bilinear(draw, "slack", stiffness) | {"slack": _play(draw)}


@st.composite
def takeda_keys(draw, stiffness=1e8):
    loops = {
        "negative_strength": f"{stiffness * draw(_YIELDING)} N",
        "unloading_degradation": draw(between(0, 0.5)),
        "reloading_stiffening": draw(between(0, 1)),
    }
    return accepted(_bilinear(draw, "takeda", stiffness) | loops)


@st.composite
def pivot_keys(draw, stiffness=1e8, softest=-0.7):
    keys = {"kind": "pivot", "stiffness": f"{stiffness} N/m"}
    for side in ("tension", "compression"):
        pivots = {"unloading_pivot": 10 ** draw(between(2, 0.05)), "pinching_pivot": draw(between(1, 0.05))}
        keys[side] = _backbone(draw, stiffness, 0, softest) | pivots
    return accepted(keys)


IN_OPENSEES = {"flag": flag_keys, "multilinear_elastic": multilinear_elastic_keys, "gap": gap_keys, "slack": slack_keys}
KEYS = IN_OPENSEES | {"takeda": takeda_keys, "pivot": pivot_keys}


def laws_of(kind):
    return built(KEYS[kind]())
