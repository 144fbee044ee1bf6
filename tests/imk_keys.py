"""Ibarra-Medina-Krawinkler laws for property tests."""

from hypothesis import strategies as st

from support import between, built

IMK_KINDS = ("imk_bilinear", "imk_peak_oriented")


@st.composite
def imk_keys(draw, stiffness=1e8, kinds=IMK_KINDS, like_opensees=True):
    """A law as a file gives it. It yields near 1 cm.

    `like_opensees` keeps it clear of where OpenSees departs from the papers, for deformations up to about 25 cm.
    Without that, some laws are exhausted within a cycle or two.
    """
    kind = draw(st.sampled_from(kinds))
    keys = {
        "kind": kind,
        "stiffness": f"{stiffness} N/m",
        "strength": f"{stiffness * draw(between(0.005, 0.015))} N",
        "negative_strength": f"{stiffness * draw(between(0.005, 0.015))} N",
        "hardening": draw(between(0, 0.1)),
        "plastic_deformation": f"{draw(between(0.005, 0.06))} m",
        "post_cap_deformation": f"{draw(between(0.03, 0.3))} m",
        "residual_strength": draw(between(0.05, 0.5 if like_opensees else 0.9)),
        "deterioration_exponent": draw(st.sampled_from([1, 2] if like_opensees else [1, 1.4, 2])),
    }
    capacities = (between(3, 10) if like_opensees else between(0.02, 2)).map("{} m".format)
    overrides = ["post_cap_capacity", "unloading_capacity"]
    if not like_opensees:
        overrides += ["strength_capacity"] + ["reloading_capacity"] * (kind == "imk_peak_oriented")
    keys |= {key: draw(capacities) for key in ["cyclic_capacity", *overrides] if draw(st.booleans())}
    if like_opensees and kind == "imk_bilinear":
        keys |= {
            "hardening": draw(between(0, 0.01)),
            "plastic_deformation": "1 m",
            "post_cap_deformation": "1 m",
            "residual_strength": 0.05,
        }
    return keys


def imk_law(**choices):
    return built(imk_keys(**choices))
