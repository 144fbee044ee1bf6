"""The errors and warnings of quakesweep, and the collectors that let it report several errors at once."""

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
    """One error or warning about the input, and its location. `str(problem)` gives all three attributes in one line.

    Attributes:
        path: The file that has the problem. For input from Python it is a label, such as "study" or "building".
        message: The keys that lead to the value, if there are any, then the cause, and then the remedy.
        line: The line number in the file, counted from 1. It is None if no line applies, as for input from Python.
    """

    path: Path
    message: str
    line: int | None = None

    def __str__(self) -> str:
        location = f"{self.path}, line {self.line}" if self.line else str(self.path)
        return f"{location}: {self.message}"


class InputError(Exception):
    """A study, a building, another file or an argument is not valid.

    Independent checks all run before this error is raised, so that you can fix several problems at once.

    Attributes:
        problems: A tuple of the problems that were found. Each has a `path`, a `line` and a `message`.

    Examples:
        >>> import quakesweep
        >>> law = {"kind": "bilinear", "stiffness": "100 kN", "strength": "50 ton"}
        >>> try:
        ...     quakesweep.hysteresis(law, [0.01])
        ... except quakesweep.InputError as error:
        ...     for problem in error.problems:
        ...         print(problem.message)
        stiffness: 'kN' is the wrong kind of unit here. Use one like 'N/m'
        strength: 'ton' is ambiguous. Write 't' for the tonne, or 'tonf' for the tonne-force
    """

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ErrorCollector:
    """A collector of the problems that independent checks find, so that one InputError reports them all."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def __len__(self) -> int:
        return len(self._problems)

    def add(self, *problems: Problem) -> None:
        self._problems += problems

    @contextmanager
    def catch(self) -> Iterator[None]:
        """Collect the problems of an InputError raised inside the block, and continue after the block."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def raise_if_any(self, note: str | None = None) -> None:
        """Raise an InputError if there are problems. It lists each once, ordered by file and then by line."""
        if problems := list(dict.fromkeys(self._problems)):
            file_order = {path: index for index, path in enumerate(dict.fromkeys(problem.path for problem in problems))}
            error = InputError(*sorted(problems, key=lambda problem: (file_order[problem.path], problem.line or 0)))
            if note:
                error.add_note(note)
            raise error from None


class EngineError(RuntimeError):
    """The input is valid, but the engine or its workers could give no result.

    `simulate` raises it if its time history fails, for example because it does not converge. `run` and `optimise` raise
    it if the engine does not run on this machine, if the workers cannot be used, or if every run fails. A study in
    which only some runs fail does not raise it: the results record the outcome of each run.
    """


class ClusterError(RuntimeError):
    """Slurm, a compute node or a Dask cluster cannot be used."""


class InputWarning(UserWarning):
    """The input can be used, but it is unusual or may not be what you meant.

    `warning.args[0]` has the `path`, `line` and `message` of the problem, as the entries of `InputError.problems` do.

    Examples:
        Turn these warnings into errors with Python's `warnings` module:

        >>> import warnings
        >>> import quakesweep
        >>> storey = {"height": "3 m", "mass": "100 t", "law": {"kind": "elastic", "stiffness": "40 kN/mm"}}
        >>> building = {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": "20 %"}}
        >>> try:
        ...     with warnings.catch_warnings(action="error", category=quakesweep.InputWarning):
        ...         quakesweep.modal_analysis(building)
        ... except quakesweep.InputWarning as warning:
        ...     print(warning.args[0].message)
        damping.ratio: 20 % is unusual damping for a building. Check it
    """


def warn(problem: Problem) -> None:
    """Issue an InputWarning for a problem."""
    warnings.warn(InputWarning(problem), stacklevel=3)


@contextmanager
def collect_warnings() -> Iterator[list[Problem]]:
    """Collect the problems that `warn` receives inside the block, instead of showing them.

    The list is filled when the block ends. Warnings of other kinds are issued again.
    """
    problems: list[Problem] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield problems
    for warning in caught:
        if isinstance(warning.message, InputWarning) and isinstance(problem := warning.message.args[0], Problem):
            problems.append(problem)
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)


class AuditWarning(UserWarning):
    """A second computation disagrees with the results, or could not check them.

    `run` and `optimise` issue it for the audit, which repeats some runs in OpenSees and at half the time step. They do
    so after they have written the results and the report. `check` issues it if the audit in OpenSees will be skipped
    on this machine, and `replay` if the repeated run differs from the stored one.

    Examples:
        Make a script stop when the audit does not confirm the results:

        >>> import warnings
        >>> import quakesweep
        >>> with warnings.catch_warnings(action="error", category=quakesweep.AuditWarning):
        ...     results = quakesweep.run("study.yaml", "out")  # doctest: +SKIP
    """


class ResultWarning(UserWarning):
    """A single analysis gave a result that must be used with care.

    `simulate` issues it if the building collapses, and `pushover` if it stops before its target. Both issue it if a
    member or a bearing leaves the range in which the model is valid. `hysteresis` issues it if the increments are too
    large for the law.

    Examples:
        Turn it into an error, so that such a result cannot be used by accident:

        >>> import warnings
        >>> import quakesweep
        >>> with warnings.catch_warnings(action="error", category=quakesweep.ResultWarning):
        ...     curve = quakesweep.pushover("building.yaml", roof_drift=0.02)  # doctest: +SKIP
    """


class FieldError(ValueError):
    """An invalid value in a block of keys. `keys` lead to the value, and the caller adds the file and the line.

    Iterating over it gives this error and then those in `others`.
    """

    def __init__(self, message: str, *keys: str | int, others: Sequence["FieldError"] = ()) -> None:
        super().__init__(message)
        self.keys, self.others = keys, others  # `others` are further errors that were found with this one

    def __iter__(self) -> Iterator["FieldError"]:
        yield FieldError(str(self), *self.keys)
        yield from self.others

    @staticmethod
    @contextmanager
    def under(*keys: str | int) -> Iterator[None]:
        """Put these keys before the keys of a FieldError raised inside the block."""
        with FieldErrorCollector() as errors, errors.under(*keys):
            yield

    @staticmethod
    def collect(keys: Sequence[str | int], check: Callable[..., object], *arguments: object) -> list["FieldError"]:
        """Call `check(*arguments)`, and return the errors that it raises, with `keys` put before their own keys."""
        try:
            with FieldError.under(*keys):
                check(*arguments)
        except FieldError as error:
            return list(error)
        return []


class FieldErrorCollector:
    """A context manager that collects the errors of independent checks, and raises them as one FieldError on exit."""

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
        """Collect a FieldError raised inside the block, with these keys before its own, and continue afterwards."""
        try:
            yield
        except FieldError as error:
            self._errors += (FieldError(str(each), *keys, *each.keys) for each in error)


class UnstableStructure(FieldError):
    """The building is unstable under gravity loads alone."""
