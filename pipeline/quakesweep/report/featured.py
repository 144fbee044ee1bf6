"""Selection of the featured variants, which the report shows individually, and of their colours."""

import numpy as np
import xarray as xr

from quakesweep.config.limit_states import COLLAPSE

# Okabe and Ito's colours, which colour-blind readers can tell apart. The first variant is usually "as built".
COLOURS = ("#555555", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_FALLBACK_COLOUR = "#aaaaaa"  # for the remaining families, once all the colours are used


def main_limit_state(results: xr.DataTree) -> str:
    """Return the limit state that orders the variants: a search's first target, or else collapse, or else the last."""
    if "optimisation" in results.children:
        return str(results["optimisation"].limit_state.values[0])
    states: list[str] = results["fragility"].limit_state.values.tolist()
    return COLLAPSE if COLLAPSE in states else states[-1]


def variant_families(results: xr.DataTree) -> dict[str, str]:
    """Return the family of each variant, in the order of the study."""
    names = results["fragility"].variant.values if "fragility" in results.children else results.designs
    return {name: results.designs[name]["family"] for name in names}


def featured_variants(results: xr.DataTree) -> list[str]:
    """Return the names of the variants to show individually.

    If there is a colour for each, all are shown. Otherwise they are the first variant, the winners of a search, and the
    best design of each family in the main limit state.
    """
    family = variant_families(results)
    names = list(family)
    if len(names) <= len(COLOURS):
        return names
    # A property bound is not a design that can be chosen, so it never represents a family.
    designs = [name for name in rank_by_capacity(results) if results.designs[name]["name"] == name]
    # The dictionary keeps the last design of each family. In the reversed list, that has the highest capacity.
    best = {family[name]: name for name in designs[::-1]}
    winners = set()
    if "optimisation" in results.children:
        winners = set(results["optimisation"].variant.values[results["optimisation"].winner.values])
    wanted = [names[0], *(name for among in (winners, set(best.values())) for name in designs if name in among)]
    return sorted(list(dict.fromkeys(wanted))[: len(COLOURS)], key=names.index)


def variant_colours(results: xr.DataTree) -> dict[str, str]:
    """Return the colour of each variant. If there are more variants than colours, each takes its family's colour."""
    family = variant_families(results)
    if len(family) <= len(COLOURS):
        return dict(zip(family, COLOURS, strict=False))
    by_family = family_colours(results)
    return {name: by_family.get(each, _FALLBACK_COLOUR) for name, each in family.items()}


def family_colours(results: xr.DataTree) -> dict[str, str]:
    """Return the colour of each family that has a featured variant, for a study with many variants."""
    family = variant_families(results)
    return dict(zip(dict.fromkeys(family[name] for name in featured_variants(results)), COLOURS, strict=False))


def rank_by_capacity(results: xr.DataTree) -> list[str]:
    """Return the variants by decreasing median capacity, using its lower bound where no curve could be fitted."""
    names = list(variant_families(results))
    if "fragility" not in results.children:
        return names
    fits = results["fragility"].dataset.sel(limit_state=main_limit_state(results))
    capacity = fits["median"].fillna(fits.median_lower).fillna(0).values
    return [names[index] for index in np.argsort(-capacity, kind="stable")]
