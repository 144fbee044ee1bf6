"""Plausibility checks of damping, periods and time steps. Impossible values are errors, and unusual ones warnings."""

from collections.abc import Iterator

from quakesweep.errors import FieldError
from quakesweep.structure.damping import Damping

_MAX_DAMPING, _TYPICAL_DAMPING = 0.3, (0.005, 0.1)
# Newmark's method lengthens the period by 12 % at 5 steps per cycle, and by under 1 % at 20.
_MIN_STEPS_PER_CYCLE, _ADVISED_STEPS_PER_CYCLE = 5, 20


def require_plausible_damping(damping: Damping | str) -> None:
    """Raise FieldError if the damping ratio is 30 % or more."""
    if not isinstance(damping, str) and damping.ratio >= _MAX_DAMPING:
        cause = f"{100 * damping.ratio:g} % is far more damping than a building has"
        raise FieldError(f"{cause}. 5 % is written 0.05, or 5 %. Model dampers as a retrofit", "ratio")


def damping_warnings(damping: Damping | str) -> Iterator[str]:
    """Yield a warning if the damping ratio is accepted and not zero, but is outside the typical range."""
    if isinstance(damping, str) or not 0 < damping.ratio < _MAX_DAMPING:
        return
    if not _TYPICAL_DAMPING[0] <= damping.ratio <= _TYPICAL_DAMPING[1]:
        yield f"{100 * damping.ratio:g} % is unusual damping for a building. Check it"


def is_plausible_period(period: float, height: float) -> bool:
    """Tell whether a first period, in s, is possible for a building of this height, in m.

    It detects wrong units: a factor of 1000 in the mass or the stiffness changes the period by a factor of 32.
    """
    return max(0.02, height / 300) <= period <= 10 + height / 20


def implausible_period_message(period: float, height: float) -> str:
    return _period_message(period, height, "implausible")


def period_warnings(period: float, height: float) -> Iterator[str]:
    """Yield a warning if a first period, in s, is unusual for a building of this height, in m."""
    if not max(0.03, height / 200) <= period <= 5 + height / 20:
        yield _period_message(period, height, "unusual")


def _period_message(period: float, height: float, verdict: str) -> str:
    cause = f"a first period of {period:.3g} s is {verdict} for a building {height:.3g} m tall"
    return f"{cause}. Check the units of masses, stiffnesses and heights"


def is_step_fine_enough(step: float, period: float) -> bool:
    return step <= period / _MIN_STEPS_PER_CYCLE


def require_fine_step(step: float, period: float) -> None:
    """Raise FieldError if the time step gives fewer than the minimum number of steps per cycle."""
    if not is_step_fine_enough(step, period):
        cause = f"a time step of {step:g} s is too coarse for a first period of {period:.3g} s"
        raise FieldError(f"{cause}. {_time_step_hint(period)}")


def time_step_warnings(step: float, period: float) -> Iterator[str]:
    """Yield a warning if the time step gives fewer than the advised number of steps per cycle."""
    if step > period / _ADVISED_STEPS_PER_CYCLE:
        yield f"the time step is coarse for a period of {period:.3g} s. {_time_step_hint(period)}"


def _time_step_hint(period: float) -> str:
    # The factor 0.95 keeps the advised step small enough when it is rounded up to two digits.
    return f"Set solver.time_step to {0.95 * period / _ADVISED_STEPS_PER_CYCLE:.2g} s or less"
