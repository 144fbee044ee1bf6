"""Prediction of the intensities that a procedure may ask for, so that they can be run in advance."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from quakesweep.procedures.base import Exceedances, Procedure


def upcoming_intensities(
    procedure: Procedure, states: int, runs: Mapping[float, Exceedances], known: Callable[[float], list[Exceedances]]
) -> Iterator[float]:
    """Yield the next intensity, and then those that could follow it, the soonest first.

    `states` is the number of limit states. `known(intensity)` returns `[exceedances]` if that intensity was already run
    in advance, and `[]` if it was not.
    """
    scenarios, seen = deque([dict(runs)]), set()
    while scenarios:
        scenario = scenarios.popleft()
        intensity = _next_intensity(procedure, states, scenario)
        if intensity is None or intensity in seen:
            continue
        seen.add(intensity)
        if not (results := known(intensity)):
            yield intensity
        outcomes = results or _extreme_outcomes(scenario, intensity, states)
        scenarios.extend(scenario | {intensity: outcome} for outcome in outcomes)


def _next_intensity(procedure: Procedure, states: int, runs: Mapping[float, Exceedances]) -> float | None:
    """Replay the procedure, and return the first intensity that is not in `runs`, or None if it has finished."""
    sequence = procedure.intensity_sequence(states)
    try:
        intensity = next(sequence)
        while intensity in runs:
            intensity = sequence.send(runs[intensity])
    except StopIteration:
        return None
    return intensity


def _extreme_outcomes(runs: Mapping[float, Exceedances], intensity: float, states: int) -> list[Exceedances]:
    """Return the outcomes with the fewest and the most limit states that a run at `intensity` could reach.

    This assumes that stronger shaking never reaches fewer states.
    """
    below = [reached for level, reached in runs.items() if reached and level < intensity]
    above = [reached for level, reached in runs.items() if reached and level > intensity]
    fewest = tuple(any(reached[state] for reached in below) for state in range(states))
    most = tuple(all(reached[state] for reached in above) for state in range(states))
    return [fewest, most]
