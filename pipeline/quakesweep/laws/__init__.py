"""Hysteretic laws: force against deformation for springs and devices, and moment against rotation for hinges.

The classes in `__all__` are public. Their fields are the keys of the same `kind` in a file, and they take SI floats,
pint quantities or texts such as "25 kN/mm". The packages `piecewise`, `smooth` and `coupled` have one law in each
module, and describe the compiled functions that such a law provides.
"""

from typing import Annotated, Any

from pydantic import Field, SerializeAsAny, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from quakesweep.errors import FieldError
from quakesweep.laws.base import Law
from quakesweep.laws.custom import CustomLaw
from quakesweep.laws.piecewise import PiecewiseHinge, PiecewiseLaw
from quakesweep.laws.piecewise.bilinear import Bilinear, BilinearHinge
from quakesweep.laws.piecewise.elastic import Elastic
from quakesweep.laws.piecewise.flag import Flag, FlagHinge
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.laws.piecewise.imk_bilinear import ImkBilinear, ImkBilinearHinge
from quakesweep.laws.piecewise.imk_peak_oriented import ImkPeakOriented, ImkPeakOrientedHinge
from quakesweep.laws.piecewise.multilinear_elastic import MultilinearElastic, MultilinearElasticHinge
from quakesweep.laws.piecewise.peak_oriented import PeakOriented, PeakOrientedHinge
from quakesweep.laws.piecewise.pivot import Pivot
from quakesweep.laws.piecewise.slack import Slack
from quakesweep.laws.piecewise.takeda import Takeda, TakedaHinge
from quakesweep.laws.smooth import SmoothLaw
from quakesweep.laws.smooth.bouc_wen import BoucWen
from quakesweep.laws.smooth.maxwell import Maxwell
from quakesweep.laws.smooth.menegotto_pinto import MenegottoPinto
from quakesweep.laws.smooth.ramberg_osgood import RambergOsgood
from quakesweep.laws.smooth.viscous import Viscous
from quakesweep.registry import extensions_of

__all__ = [
    "Bilinear",
    "BilinearHinge",
    "BoucWen",
    "Elastic",
    "Flag",
    "FlagHinge",
    "Gap",
    "ImkBilinear",
    "ImkBilinearHinge",
    "ImkPeakOriented",
    "ImkPeakOrientedHinge",
    "Law",
    "Maxwell",
    "MenegottoPinto",
    "MultilinearElastic",
    "MultilinearElasticHinge",
    "PeakOriented",
    "PeakOrientedHinge",
    "Pivot",
    "RambergOsgood",
    "Slack",
    "Takeda",
    "TakedaHinge",
    "Viscous",
]


def _or_custom(value: Any, validate_built_in: ValidatorFunctionWrapHandler) -> Any:
    """Validate a law that is either built in or an extension."""
    if isinstance(value, CustomLaw):
        return value
    try:
        return validate_built_in(value)
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] != "union_tag_invalid" or first["loc"]:
            raise
    custom = extensions_of(CustomLaw)  # type: ignore[type-abstract]
    if law := custom.get((kind := first["ctx"]["tag"]).lower()):
        return law.model_validate(value)
    known = ", ".join([first["ctx"]["expected_tags"], *map(repr, custom)])
    raise FieldError(f"'{kind}' is not a known kind. Use one of {known}; or install or register your own law", "kind")


OrCustom = WrapValidator(_or_custom)
AnyLaw = Annotated[PiecewiseLaw | SmoothLaw, Field(discriminator="kind"), OrCustom, SerializeAsAny()]
AnyHinge = Annotated[PiecewiseHinge, Field(discriminator="kind")]
