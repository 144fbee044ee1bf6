"""What a procedure asks for next, and what it may ask for after that."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from quakesweep.procedures.base import Exceedances, Procedure


def upcoming_intensities(
    procedure: Procedure, states: int, runs: Mapping[float, Exceedances], known: Callable[[float], list[Exceedances]]
) -> Iterator[float]:
    """The next intensity, and then those that could follow it, the soonest first.

    `known` gives the answer at an intensity that has been run ahead of its turn, or else nothing.
    """
    futures, seen = deque([dict(runs)]), set()
    while futures:
        supposed = futures.popleft()
        intensity = _next_intensity(procedure, states, supposed)
        if intensity is None or intensity in seen:
            continue
        seen.add(intensity)
        if not (answers := known(intensity)):
            yield intensity
        futures.extend(
            supposed | {intensity: each} for each in answers or _extreme_outcomes(supposed, intensity, states)
        )


def _next_intensity(procedure: Procedure, states: int, runs: Mapping[float, Exceedances]) -> float | None:
    course = procedure.intensity_sequence(states)
    try:
        intensity = next(course)
        while intensity in runs:
            intensity = course.send(runs[intensity])
    except StopIteration:
        return None
    return intensity


def _extreme_outcomes(runs: Mapping[float, Exceedances], intensity: float, states: int) -> list[Exceedances]:
    """The fewest and the most states that it can reach, if stronger shaking never reaches fewer."""
    below = [reached for at, reached in runs.items() if reached and at < intensity]
    above = [reached for at, reached in runs.items() if reached and at > intensity]
    fewest = tuple(any(reached[state] for reached in below) for state in range(states))
    most = tuple(all(reached[state] for reached in above) for state in range(states))
    return [fewest, most]
