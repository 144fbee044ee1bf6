"""What quakesweep raises and warns about."""

import errno
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

DISK_FULL_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass(frozen=True)
class Problem:
    """A mistake in a file. The message gives the cause, then the remedy."""

    path: Path
    message: str
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.path}, line {self.line}" if self.line else str(self.path)
        return f"{place}: {self.message}"


class InputError(Exception):
    """Bad input. `problems` holds every mistake that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ErrorCollector:
    """Gathers bad input from checks that do not depend on each other, to raise it all at once."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def __len__(self) -> int:
        return len(self._problems)

    def add(self, *problems: Problem) -> None:
        self._problems += problems

    @contextmanager
    def catch(self) -> Iterator[None]:
        """An `InputError` ends only this block."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def raise_if_any(self, note: str | None = None) -> None:
        """Each once, by file and then by line."""
        if problems := list(dict.fromkeys(self._problems)):
            files = {path: at for at, path in enumerate(dict.fromkeys(each.path for each in problems))}
            error = InputError(*sorted(problems, key=lambda each: (files[each.path], each.line or 0)))
            if note:
                error.add_note(note)
            raise error from None


class EngineError(RuntimeError):
    """An engine that gives no result at all."""


class ClusterError(RuntimeError):
    """Slurm, a compute node or a Dask cluster that cannot be used."""


class InputWarning(UserWarning):
    """Input that can be used, but that may not be what was meant."""


def warn(problem: Problem) -> None:
    warnings.warn(InputWarning(problem), stacklevel=3)


@contextmanager
def collect_warnings() -> Iterator[list[Problem]]:
    """Keep what `warn` is given inside, for whoever reports it. The list is filled at the end."""
    problems: list[Problem] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield problems
    for each in caught:
        if isinstance(each.message, InputWarning) and isinstance(problem := each.message.args[0], Problem):
            problems.append(problem)
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


class AuditWarning(UserWarning):
    """Results that a second computation does not bear out, or that it failed to check."""


class ResultWarning(UserWarning):
    """A result of one analysis that needs care: it ended in collapse, or it left the range of the model."""


class FieldError(ValueError):
    """A value that does not fit the rest. `keys` lead to it; whoever knows the file adds the line."""

    def __init__(self, message: str, *keys: str | int, others: Sequence["FieldError"] = ()) -> None:
        super().__init__(message)
        self.keys, self.others = keys, others  # that were found with it

    def __iter__(self) -> Iterator["FieldError"]:
        yield FieldError(str(self), *self.keys)
        yield from self.others

    @staticmethod
    @contextmanager
    def under(*keys: str | int) -> Iterator[None]:
        """Put these keys before those of a misfit raised inside."""
        with FieldErrorCollector() as field_errors, field_errors.under(*keys):
            yield

    @staticmethod
    def collect(keys: Sequence[str | int], check: Callable[..., object], *arguments: object) -> list["FieldError"]:
        """Those that a call raises, under these keys."""
        try:
            with FieldError.under(*keys):
                check(*arguments)
        except FieldError as field_error:
            return list(field_error)
        return []


class FieldErrorCollector:
    """Gathers the misfits of checks that do not depend on each other, and raises them as one at its end."""

    def __init__(self) -> None:
        self._errors: list[FieldError] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self._errors and (error is None or isinstance(error, FieldError)):
            first, *others = self._errors + (list(error) if error else [])
            raise FieldError(str(first), *first.keys, others=others) from None

    @contextmanager
    def under(self, *keys: str | int) -> Iterator[None]:
        """A misfit ends only this block, and gets these keys before its own."""
        try:
            yield
        except FieldError as field_error:
            self._errors += (FieldError(str(each), *keys, *each.keys) for each in field_error)


class UnstableStructure(FieldError):
    """A building that cannot stand under its own weight."""
