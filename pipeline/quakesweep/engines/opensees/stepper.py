"""Advances an OpenSees analysis step by step, and retries a step that fails."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.recorders import Recorders

NEWMARK: Command = "Transient", "Newmark", 0.5, 0.25  # gamma and beta of the average-acceleration method
_STEPS_PER_CHUNK = 512  # return to Python after this many steps, so that collapse is detected early
_LOG_TAIL_WORDS = 45  # enough for the test that failed, with its norm

# Other algorithms for a step that fails, each with its limit on iterations. Shorter steps are tried after these.
_RETRIES = (
    (("KrylovNewton",), 100),
    (("NewtonLineSearch",), 100),
    (("NewtonLineSearch", "-type", "Secant", "-tol", 0.5, "-maxIter", 50, "-minEta", 1e-3, "-maxEta", 10.0), 100),
    (("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 20), 1000),
)


class SolutionMethod(NamedTuple):
    """The components of an OpenSees analysis. A retry changes the algorithm and the iterations, but never the test."""

    constraints: Command
    system: str
    test: str
    tolerance: float
    numberer: str = "RCM"
    algorithm: str = "Newton"
    iterations: int = 15


class Excitation(NamedTuple):
    """How the ground motion is applied to a model."""

    dofs: Sequence[int]  # for each row of the ground's motion
    first_tag: int  # the first unused tag of patterns and time series
    length: float = 1.0  # the model's unit, in m


class Stepper:
    """Solves the steps of an analysis in an OpenSees process, until a deadline on the monotonic clock."""

    def __init__(self, process: OpenSeesProcess, method: SolutionMethod, deadline: float) -> None:
        self.process, self.method, self.deadline = process, method, deadline
        self._analysis_type = NEWMARK

    def call(self, *commands: Command) -> Any:
        """Run the commands, and return the result of the last one."""
        return self.process.call(commands, self.deadline)[-1]

    def start_analysis(self, kind: Command) -> None:
        """Define a new analysis. `kind` is "Static" or "Transient", followed by the arguments of its integrator."""
        self._analysis_type = kind
        self.call(*self._analysis_commands())

    def solve(self, *step: float) -> bool:
        """Solve one step, with other algorithms if necessary, and return whether it converged.

        A transient analysis takes the time step (s) as the argument.
        """
        return self.call(("analyze", 1, *step)) == 0 or self._retry(*step)

    def record_state(self, recorders: Recorders) -> History:
        """Return the current state as a history of one step.

        It is recorded on its own, because the time of a static analysis is a load factor, which does not order the
        steps.
        """
        self.call(*recorders.commands(), ("record",), ("remove", "recorders"))
        return recorders.history(np.array([-np.inf]))  # -inf selects the first line, whatever its time

    def time_history(
        self, recorders: Recorders, excitation: Excitation, ground: Floats, step: float
    ) -> Iterator[History]:
        """Yield the response in chunks of steps. Raise RunFailure after the last step that converges, if one fails.

        `ground` holds accelerations (m/s2) with shape (directions, samples), and `step` is the time step (s).
        """
        self.call(("loadConst", "-time", 0.0))
        for tag, (dof, row) in enumerate(zip(excitation.dofs, ground, strict=True), excitation.first_tag):
            # OpenSees reads zero from the last value on, and round-off may put the last step there.
            series = "timeSeries", "Path", tag, "-dt", step, "-values", *(row / excitation.length).tolist(), 0.0, 0.0
            self.call(series, ("pattern", "UniformExcitation", tag, dof, "-accel", tag))
        self.start_analysis(NEWMARK)
        last = ground.shape[1] - 1
        for start in range(0, last, _STEPS_PER_CHUNK):
            end = min(start + _STEPS_PER_CHUNK, last)
            self.call(*recorders.commands())
            reached = self._advance(start, end, step)
            self.call(("remove", "recorders"))
            history = recorders.history(np.arange(start + 1, reached + 1.0) * step)
            history.select(recorders.layout.ground)[:] = ground[:, start + 1 : reached + 1]
            # A convergence test can accept NaN, and the demand recorder would ignore it.
            finite_steps = int(np.isfinite(history.signals).all(axis=0).cumprod().sum())
            yield history._replace(steps=finite_steps)
            if start + finite_steps < end:
                raise self.convergence_failure(f"at {(start + finite_steps + 1) * step:.3f} s")

    def convergence_failure(self, when: str) -> RunFailure:
        """Return the failure to raise for a step that did not converge, with the end of OpenSees' log."""
        words = " ".join(self.process.log_tail().split()[-_LOG_TAIL_WORDS:])
        return RunFailure.no_equilibrium(f"{when}. OpenSees' last words: {words}")

    def _advance(self, done: int, end: int, step: float) -> int:
        """Advance from step `done` to step `end`, and return the number of the last step that converged.

        `step` is the time step (s). A step that fails is retried with other algorithms, and then subdivided.
        """
        while done < end and self.call(("analyze", end - done, step)) != 0:
            done = round(self.call(("getTime",)) / step)
            if not self._retry(step) and not self._subdivide(step):
                return done
            done += 1
        return end

    def _retry(self, *step: float) -> bool:
        """Try one step with each of the other algorithms, then restore the usual one. Return whether any converged."""
        solved = any(self.call(*self._analysis_commands(*retry), ("analyze", 1, *step)) == 0 for retry in _RETRIES)
        self.call(*self._analysis_commands())
        return solved

    def _subdivide(self, step: float, depth: int = 2) -> bool:
        """Solve a time step (s) as four substeps, and return whether all of them converged.

        A substep that fails is divided again, down to `depth` levels of division.
        """
        return depth > 0 and all(self.solve(step / 4) or self._subdivide(step / 4, depth - 1) for _ in range(4))

    def _analysis_commands(self, algorithm: Command | None = None, iterations: int | None = None) -> list[Command]:
        """Return the commands that define the whole analysis again.

        Otherwise, after a failed step, the Transformation handler would leave the constrained nodes one step behind.
        """
        method, (kind, *integrator) = self.method, self._analysis_type
        return [
            ("wipeAnalysis",),
            ("constraints", *method.constraints),
            ("numberer", method.numberer),
            ("system", method.system),
            ("test", method.test, method.tolerance, iterations or method.iterations),
            ("algorithm", *(algorithm or (method.algorithm,))),
            ("integrator", *integrator),
            ("analysis", kind),
        ]
