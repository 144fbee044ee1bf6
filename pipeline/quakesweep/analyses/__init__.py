"""The analyses that need no ground motion. `AnyAnalysis` lists those that a study can name."""

from typing import Annotated

from pydantic import Field

from quakesweep.analyses.modal import ModalAnalysis
from quakesweep.analyses.pushover import CyclicPushover, Pushover
from quakesweep.analyses.response_spectrum import ResponseSpectrum

AnyAnalysis = Annotated[ModalAnalysis | ResponseSpectrum | Pushover | CyclicPushover, Field(discriminator="kind")]
