"""Which variants are shown one by one, and the colour of each."""

import numpy as np
import xarray as xr

from quakesweep.config.limit_states import COLLAPSE

# Okabe and Ito's colours, which stay apart for colour-blind readers. The first variant is usually "as built".
COLOURS = ("#555555", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_FALLBACK_COLOUR = "#aaaaaa"  # of families for which no colour is left


def main_limit_state(results: xr.DataTree) -> str:
    if "optimisation" in results.children:
        return str(results["optimisation"].limit_state.values[0])
    states: list[str] = results["fragility"].limit_state.values.tolist()
    return COLLAPSE if COLLAPSE in states else states[-1]


def variant_families(results: xr.DataTree) -> dict[str, str]:
    """Each variant's family, in the order of the study."""
    names = results["fragility"].variant.values if "fragility" in results.children else results.designs
    return {name: results.designs[name]["family"] for name in names}


def featured_variants(results: xr.DataTree) -> list[str]:
    """All, if they are few. Otherwise the first, a search's winners, and each family's best in the lead state."""
    family = variant_families(results)
    names = list(family)
    if len(names) <= len(COLOURS):
        return names
    # A bound on a design's properties cannot be chosen, so it does not stand for a family.
    designs = [name for name in rank_by_capacity(results) if results.designs[name]["name"] == name]
    best = {family[name]: name for name in designs[::-1]}
    winners = set()
    if "optimisation" in results.children:
        winners = set(results["optimisation"].variant.values[results["optimisation"].winner.values])
    wanted = [names[0], *(name for among in (winners, set(best.values())) for name in designs if name in among)]
    return sorted(list(dict.fromkeys(wanted))[: len(COLOURS)], key=names.index)


def variant_colours(results: xr.DataTree) -> dict[str, str]:
    """With many variants, each has its family's."""
    family = variant_families(results)
    if len(family) <= len(COLOURS):
        return dict(zip(family, COLOURS, strict=False))
    of_family = family_colours(results)
    return {name: of_family.get(each, _FALLBACK_COLOUR) for name, each in family.items()}


def family_colours(results: xr.DataTree) -> dict[str, str]:
    """Of the families of the featured variants, in a study of many."""
    family = variant_families(results)
    return dict(zip(dict.fromkeys(family[name] for name in featured_variants(results)), COLOURS, strict=False))


def rank_by_capacity(results: xr.DataTree) -> list[str]:
    """By median capacity, or by its lower bound where there is no curve."""
    names = list(variant_families(results))
    if "fragility" not in results.children:
        return names
    fits = results["fragility"].dataset.sel(limit_state=main_limit_state(results))
    capacity = fits["median"].fillna(fits.median_lower).fillna(0).values
    return [names[index] for index in np.argsort(-capacity, kind="stable")]
