"""The schema of a devices file, which `design` reads."""

from typing import Annotated

from quakesweep.io.schema import NotEmpty, Schema
from quakesweep.sizing import AnyCalculation


class DevicesFile(Schema):
    """The design calculations of a devices file, by name."""

    devices: Annotated[dict[str, AnyCalculation], NotEmpty]
