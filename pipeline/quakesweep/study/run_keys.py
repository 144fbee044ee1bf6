"""The keys under which the journal saves runs.

A key is the engine's version and a hash of the model, the record and the solver's settings. The hash is of their
values alone. It does not depend on the source code, on the names of classes or on how a file was written.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace

import numpy as np
from pydantic import BaseModel

from quakesweep.engines.base import RunSettings
from quakesweep.engines.numerics import NUMERICS_CHANGES, NUMERICS_VERSION
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.laws.custom import CustomLaw
from quakesweep.motions.records import Record
from quakesweep.structure.model import Structure

_DIGITS = 12  # significant digits; the last ones of a double can differ between processors and libraries
_DAMPING_DIGITS = 9  # relative to the largest coefficient, because the matrix comes from an eigenvalue solver
_SEPARATOR = ":"


def run_key(input_digest: str, version: str, settings: RunSettings) -> str:
    """Return the key of all runs of one model and record. The time limit is left out, as it changes no result."""
    return f"{version}{_SEPARATOR}{digest(input_digest, replace(settings, time_limit=0.0))}"


def engine_version_of(key: str) -> str:
    """Return the version of the engine that computed the runs with this key. Keys of version 1 have none."""
    return key.rpartition(_SEPARATOR)[0]


def model_digest(structure: Structure) -> str:
    """Return the hash of a structure. A script's model is hashed by its snapshot and its directions of shaking."""
    if isinstance(structure, ScriptModel):
        return digest(structure.snapshot.contents(), structure.directions)
    damping = np.array(structure.damping)
    largest = float(np.abs(damping).max(initial=0.0))
    shares = np.round(damping / (largest or 1.0), _DAMPING_DIGITS).tolist()
    return digest(replace(structure, damping=()), f"{largest:.{_DAMPING_DIGITS}g}", shares)


def record_digest(record: Record) -> str:
    """Return the hash of a record: its time step, its samples, and any user-defined formats that read it."""
    return digest(record.step, hashlib.sha256(record.samples.astype("<f8").tobytes()).hexdigest(), *record.readers)


def digest(*values: object) -> str:
    """Return the first 32 hexadecimal digits of the SHA-256 hash of the values in canonical form."""
    return hashlib.sha256(json.dumps(_canonical(values), sort_keys=True).encode()).hexdigest()[:32]


def _canonical(value: object) -> object:
    """Convert a value to the canonical form that is hashed, which has only JSON types.

    A pydantic model becomes a mapping of its fields that are not None. A dataclass becomes the list of its fields,
    without the last ones if they have their defaults. So a new, optional key or field changes no existing hash.
    """
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int | float | np.number):
        return f"{float(value) + 0.0:.{_DIGITS}g}"  # adding zero turns -0.0 into 0.0
    if isinstance(value, CustomLaw):
        return _canonical([dict(value), value.signature()])
    if isinstance(value, BaseModel):
        return {key: _canonical(each) for key, each in value if each is not None}
    if isinstance(value, Mapping):
        return {str(key): _canonical(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_canonical(each) for each in value]
    if not is_dataclass(value):
        raise TypeError(f"a {type(value).__name__} has no canonical form")
    given = [(getattr(value, field.name), field.default) for field in fields(value) if field.compare]
    while given and given[-1][0] == given[-1][1]:
        given.pop()
    return [_canonical(each) for each, _ in given]


def outdated_run_warnings(saved: Counter[str], current: Mapping[str, str]) -> Iterator[str]:
    """Yield a message for each group of saved runs that another version of an engine computed.

    `saved` counts the journal's runs by version, and `current` gives each engine's version. Once there are runs of
    the current version, the older ones were reported at an earlier start, and are not reported again.
    """
    reasons, started = Counter[str](), {name for name, version in current.items() if saved[version]}
    for version, count in saved.items():
        # A version reads like "native numerics 2". An empty one means numerics 1.
        engine, numerics = version.partition(" ")[0], int(version.rpartition(" ")[2] or 1)
        if numerics != NUMERICS_VERSION and not started:
            reasons[_numerics_mismatch_reason(numerics)] += count
        elif numerics == NUMERICS_VERSION and engine not in started:
            reasons[f"'{version}' computed them, and the engine here is '{current.get(engine)}'"] += count
    for reason, count in reasons.items():
        yield (
            f"{count:,} of its {saved.total():,} runs must be repeated if the study still needs them, because "
            f"{reason}. They stay in the journal"
        )


def _numerics_mismatch_reason(numerics: int) -> str:
    """Explain why runs with this version of the numerics cannot be reused."""
    if numerics > NUMERICS_VERSION:
        return "a newer quakesweep computed them. Upgrade quakesweep to use them"
    changes = "; ".join(change for number, change in NUMERICS_CHANGES.items() if number > numerics)
    return f"they have version {numerics} of the numerics. In version {NUMERICS_VERSION}, {changes}"
