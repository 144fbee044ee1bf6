"""Retrofits, each of which takes a building and returns another.

The classes in `__all__` are public. Their fields are the keys of the same step in a study file, and they take SI
floats, pint quantities or texts such as "60 cm". `steps` holds the schema of a variant's steps.
"""

from quakesweep.retrofits.base import Retrofit
from quakesweep.retrofits.bearings import LowDampingRubber, Rubber, Slider
from quakesweep.retrofits.braces import Braces
from quakesweep.retrofits.dampers import Dampers
from quakesweep.retrofits.isolation import Isolation, IsolationDamper
from quakesweep.retrofits.jackets import Jackets
from quakesweep.retrofits.moat import Moat

__all__ = [
    "Braces",
    "Dampers",
    "Isolation",
    "IsolationDamper",
    "Jackets",
    "LowDampingRubber",
    "Moat",
    "Retrofit",
    "Rubber",
    "Slider",
]
