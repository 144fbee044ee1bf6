"""Loads each study that is named under a cap on memory and processor time, and prints why it was refused."""

import json
import resource
import sys
import time
import warnings
from pathlib import Path

from quakesweep.errors import InputError
from quakesweep.workflows.load import load

MEMORY, SECONDS = 2**30, 30  # beyond what the imports take; what is not refused would take many times either

if __name__ == "__main__":
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + MEMORY,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + SECONDS,) * 2)
    warnings.simplefilter("ignore")
    for study in map(Path, sys.argv[1:]):
        try:
            load(study, None)
        except InputError as error:
            print(json.dumps([study.parent.name, str(error)]), flush=True)
