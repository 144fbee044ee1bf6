"""Decides which of Slurm's refusals are worth retrying, and how long to wait between attempts."""

import re
import time
from collections.abc import Callable

# The wording is that of Slurm 22.05. Its general message about accounting policy covers limits on the number of jobs
# and on the size of one job alike. The line before it names the limit, as in QOSMaxWallDurationPerJobLimit.
_PERMANENT = re.compile(
    r"invalid (?!authentication|job credential|user id)|is invalid|specification invalid|not permitted|than permitted"
    r"|permission denied|no partition specified|node configuration is not available|can not be satisfied"
    r"|unrecognized option|Max\w*Per(Job|Node)|QOSMin",
    re.IGNORECASE,
)
_TEMPORARY = re.compile(
    r"submit ?(job|limit)|inactive or drain|down, drained|partition in down|not available now|unable to contact"
    r"|timed out|temporarily|try again|standby mode|submissions disabled|zero bytes|communication connection"
    r"|nodes are busy",
    re.IGNORECASE,
)
_UNKNOWN_ERROR_TIMEOUT = 1800.0  # s for which a refusal that is in neither list is retried


def error_lines(output: str) -> str:
    """Return the lines of a failed command's output that report errors, without any banner of the site."""
    errors = [line for line in output.splitlines() if re.match(r"s[a-z]+: (error|fatal|unrecognized)", line.strip())]
    return "\n".join(errors) or output


def is_permanent(output: str) -> bool:
    """Return whether only a change to the profile or the account can cure this refusal."""
    return bool(_PERMANENT.search(error_lines(output)))


def is_temporary(output: str) -> bool:
    """Return whether this refusal is known to be temporary, like a submit limit or a busy controller."""
    return not is_permanent(output) and bool(_TEMPORARY.search(error_lines(output)))


class Backoff:
    """Doubles the wait after each refusal in a row, from `first` seconds up to `longest`."""

    def __init__(self, first: float, longest: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._first_wait, self._max_wait, self._clock = first, longest, clock
        self._unknown_since: float | None = None
        self._retry_at = clock()
        self.wait = 0.0  # s after the latest refusal, or 0 if the latest attempt succeeded
        self.should_give_up = False

    @property
    def due(self) -> bool:
        """Whether it is time for the next attempt."""
        return self._clock() >= self._retry_at

    def record_failure(self, output: str) -> None:
        """Lengthen the wait after a refusal, whose text is `output`.

        Set `should_give_up` if the refusal is permanent, or if refusals that are not known to be temporary have lasted
        for `_UNKNOWN_ERROR_TIMEOUT`.
        """
        now = self._clock()
        self.wait = min(2 * self.wait or self._first_wait, self._max_wait)
        self._retry_at = now + self.wait
        if is_temporary(output):
            self._unknown_since = None
        elif self._unknown_since is None:
            self._unknown_since = now
        persists = self._unknown_since is not None and now - self._unknown_since >= _UNKNOWN_ERROR_TIMEOUT
        self.should_give_up = is_permanent(output) or persists

    def record_success(self) -> None:
        self.wait, self.should_give_up, self._unknown_since = 0.0, False, None
        self.retry_now()

    def retry_now(self) -> None:
        self._retry_at = self._clock()
