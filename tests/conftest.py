import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from quakesweep.engines import ENGINES
from quakesweep.engines.opensees.process import OpenSeesProcess

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
logging.getLogger("quakesweep").setLevel(logging.INFO)

SLOWEST = "test_nothing_lost.py", "test_slurm.py"


def pytest_collection_modifyitems(items):
    """Slow files first and unit tests last, so that parallel workers end together."""
    items.sort(key=lambda item: (item.path.name not in SLOWEST, item.path.parent.name == "unit"))


@pytest.fixture(scope="session")
def shared():
    """The reference material, which may not be redistributed with the project."""
    if not os.environ.get("QUAKESWEEP_SHARED"):
        pytest.skip("QUAKESWEEP_SHARED does not name the folder of reference material")
    return Path(os.environ["QUAKESWEEP_SHARED"])


@pytest.fixture(scope="session")
def engines():
    started = {name: engine() for name, engine in ENGINES.items()}
    yield started
    for engine in started.values():
        engine.close()


@pytest.fixture(params=list(ENGINES))
def engine(request, engines):
    return engines[request.param]


@pytest.fixture(scope="module")
def opensees():
    process = OpenSeesProcess()
    yield process
    process.close()
