"""Public classes for adding your own hysteretic law, retrofit or record format, without changing quakesweep.

Subclass `CustomLaw`, `CustomRetrofit` or `RecordFormat`. Then pass the class to `register`, or declare it as an entry
point in the group `quakesweep.extensions` of your own package.

The types `Length`, `Force`, `Stiffness` and so on declare a key that holds a positive quantity. A file gives it with a
unit, and your code receives it as an SI float. `Number` is a pure number, which a file may write in per cent.
"""

from quakesweep.io.schema import Area, Force, Length, Mass, Number, Stiffness, Stress, Time, Velocity
from quakesweep.laws.custom import CustomLaw
from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.custom import RecordFormat
from quakesweep.registry import register
from quakesweep.retrofits.custom import CustomRetrofit

__all__ = [
    "Area",
    "Channel",
    "CustomLaw",
    "CustomRetrofit",
    "Force",
    "Length",
    "Mass",
    "Number",
    "RecordFormat",
    "Stiffness",
    "Stress",
    "Time",
    "Velocity",
    "register",
]
