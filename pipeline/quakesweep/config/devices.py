"""The schema of a devices file, which `design` reads."""

from typing import Annotated

from quakesweep.io.schema import NotEmpty, Schema
from quakesweep.sizing import AnyCalculation


class DevicesFile(Schema):
    devices: Annotated[dict[str, AnyCalculation], NotEmpty]
