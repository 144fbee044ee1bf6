"""Keeps the runs that have ended, in memory and in the journal."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from quakesweep.edp.response import Response
from quakesweep.engines import engine_versions
from quakesweep.errors import Problem, warn
from quakesweep.execution.journal_entries import from_entry
from quakesweep.store.journal import Journal, decode
from quakesweep.study.run_keys import engine_version_of, outdated_run_warnings


class SavedRuns:
    """The responses of the runs that have ended, on the current versions of the engines.

    A run that crashed or timed out is tried once more. A second failure is kept until the study is next started.
    """

    def __init__(self, journal: Journal) -> None:
        self._journal, self._unwritten, self._retried = journal, list[bytes](), set[tuple[str, float]]()
        self._responses: dict[str, dict[float, Response]] = defaultdict(dict)
        counts, current = Counter[str](), engine_versions()
        for entry in journal:
            counts[version := engine_version_of(entry["key"])] += 1
            if version in current.values():
                key, scale, response = from_entry(entry)
                if not response.is_retryable:
                    self._responses[key][scale] = response
        for message in outdated_run_warnings(counts, current):
            warn(Problem(journal.path, message))

    def __getitem__(self, key: str) -> Mapping[float, Response]:
        """Return the responses of a run series, keyed by scale factor."""
        return self._responses[key]

    def add(self, line: bytes) -> tuple[str, Response]:
        """Add a run from its journal line, and return the key of its series and its response.

        The run is not kept if it is a duplicate, or if it has crashed or timed out for the first time.
        """
        entry = decode(line)
        assert entry
        key, scale, response = from_entry(entry)
        if response.is_retryable and (key, scale) not in self._retried:
            self._retried.add((key, scale))
        elif self._responses[key].setdefault(scale, response) is response:
            self._unwritten.append(line)
        return key, response

    def write(self) -> None:
        """Append the newly added runs to the journal."""
        lines, self._unwritten = self._unwritten, []
        if lines:
            self._journal.append(lines)
