"""The base class of a user's own hysteretic law, and the checks that such a law must pass."""

import hashlib
import inspect
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Self

import numpy as np
from numba.core.errors import NumbaError
from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.laws import dispatch, piecewise, smooth
from quakesweep.laws.base import ROW_SIZE, Law, NoOpenSeesEquivalent, OpenSeesMaterial
from quakesweep.laws.hysteresis import Spring, forces_along
from quakesweep.registry import Extension

# The test cycle, in yield deformations. Its points are irregular, so that none falls on a breakpoint.
_TEST_CYCLE = 3.1 * np.sin(np.linspace(0.013, 2.5 * np.pi, 41))
_TYPICAL_YIELD_DEFORMATION = 0.01  # m, for a law that has none
_TEST_TIME_STEP = 0.01  # s
_TOLERANCE = 0.01


class CustomLaw(Law, Extension):
    """Base class for your own force-deformation law, which files then name by `kind`.

    A subclass sets `name` and `version`, declares its keys as fields, and defines:

    - `parameters(self)`: a tuple of up to 40 floats, which the functions below receive as an array.
    - `max_stiffness`: a property, the steepest tangent under static load, in N/m.
    - `respond(parameters, state, deformation, dt)`: a static method. It returns the force in N and the tangent
      stiffness in N/m, if the spring moves from its committed state to `deformation` in `dt` seconds. `dt` is 0 under
      static load. It must not change `state`. The force must be continuous, and must not fall as deformation grows.
    - `commit_state(parameters, state, deformation, dt)`: a static method. It stores the state at the end of a step in
      `state`, an array of 40 floats that starts as zeros.

    Numba compiles the two static methods, so they may use only arithmetic, `math`, NumPy and `numba.njit` functions.

    It may also define the properties `initial_stiffness`, `yield_deformation` and `post_yield_stiffness`, and the
    method `opensees_material`, which returns the name and arguments of the equivalent material for the audit.

    Examples:
        >>> import quakesweep
        >>> from quakesweep import extensions
        >>> @extensions.register
        ... class Linear(extensions.CustomLaw):
        ...     name, version = "my_linear", "1.0"
        ...     stiffness: extensions.Stiffness
        ...     max_stiffness = property(lambda self: self.stiffness)
        ...
        ...     def parameters(self):
        ...         return (self.stiffness,)
        ...
        ...     @staticmethod
        ...     def respond(parameters, state, deformation, dt):
        ...         return parameters[0] * deformation, parameters[0]
        ...
        ...     @staticmethod
        ...     def commit_state(parameters, state, deformation, dt):
        ...         pass
        >>> quakesweep.hysteresis(Linear(stiffness="2 kN/mm"), [0.01]).force.values
        array([    0., 20000.])
    """

    @classmethod
    def check_definition(cls) -> None:
        super().check_definition()
        if cls.name in {law.model_fields["kind"].default for law in (*piecewise.LAWS, *smooth.LAWS)}:
            raise TypeError(f"'{cls.name}' is a built-in law. Give {cls.__name__} another name")
        for name in smooth.KERNELS:
            if not isinstance(inspect.getattr_static(cls, name, None), staticmethod):
                raise TypeError(f"{cls.__name__} is incomplete. Define {name}, with @staticmethod")

    @model_validator(mode="before")
    @classmethod
    def _add_kind(cls, block: Any) -> Any:
        return {**block, "kind": cls.name} if isinstance(block, dict) else block

    @model_validator(mode="after")
    def _check_behaviour(self) -> Self:
        """Take the law through one cycle. The solver would give wrong results for a law that breaks its rules."""
        try:
            fault = next(self._faults(), None)
        except NumbaError as error:
            fault = f"Numba cannot compile it: {error}"
        except IndexError:
            fault = f"it reads or writes outside the {ROW_SIZE} entries of `parameters` or `state`"
        if fault:
            raise FieldError(f"the law '{self.name}' cannot be used, because {fault}. Fix {type(self).__name__}")
        return self

    def _faults(self) -> Iterator[str]:
        if len(self.parameters()) > ROW_SIZE:
            yield f"it has more than {ROW_SIZE} parameters"
        size = self.yield_deformation or _TYPICAL_YIELD_DEFORMATION
        force, tangent = Spring(self, 0.0).respond(-1e-9 * size)
        if not math.isclose(tangent, self.initial_stiffness, rel_tol=_TOLERANCE):
            yield f"its first tangent is {tangent:.4g} N/m, and its initial_stiffness is {self.initial_stiffness:.4g}"
        if abs(force) > 1e-6 * size * self.max_stiffness:
            yield "its force is not zero at zero deformation"
        for dt in 0.0, _TEST_TIME_STEP:
            spring, change = Spring(self, dt), 1e-6 * size
            for deformation in size * _TEST_CYCLE:
                where, state = f"at a deformation of {deformation:.3g} m with dt = {dt:g} s", spring.state.copy()
                (force, tangent), nearby = spring.respond(deformation), spring.respond(deformation + change)[0]
                if not np.array_equal(state, spring.state):
                    yield "`respond` changes the state, which only `commit_state` may do"
                if not math.isfinite(force + tangent):
                    yield f"its force or tangent is not finite {where}"
                if not 0 <= tangent <= (math.inf if dt else (1 + _TOLERANCE) * self.max_stiffness):
                    yield f"its tangent is negative, or above its max_stiffness, {where}"
                if abs((nearby - force) / change - tangent) > _TOLERANCE * max(tangent, self.max_stiffness):
                    yield f"its tangent is not the slope of its force {where}"
                spring.move_to(deformation)

    def opensees_material(self) -> OpenSeesMaterial:
        raise NoOpenSeesEquivalent(f"the law '{self.name}' has no OpenSees equivalent. Use the native engine")

    def signature(self) -> tuple[object, ...]:
        """Return what the run key holds besides the law's keys.

        Its code, its forces in the test cycle and its OpenSees equivalent are included. So saved runs are rarely
        reused after an edit, even if the version was left unchanged.
        """
        cycle, material = (self.yield_deformation or _TYPICAL_YIELD_DEFORMATION) * _TEST_CYCLE, None
        forces = [forces_along(self, cycle, dt).tolist() for dt in (0.0, _TEST_TIME_STEP)]
        with suppress(NoOpenSeesEquivalent):
            material = self.opensees_material()
        code = repr([list(_code_of(dispatch.kernel(type(self), name), set())) for name in smooth.KERNELS])
        return self.label(), self.parameters(), forces, material, hashlib.sha256(code.encode()).hexdigest()


def _code_of(compiled: Any, seen: set[object]) -> Iterator[object]:
    """Yield a compiled function's bytecode and constants, and those of the compiled functions that it calls."""
    seen.add(function := compiled.py_func)
    code, used = function.__code__, inspect.getclosurevars(function)
    yield code.co_code, code.co_names, [value for value in code.co_consts if isinstance(value, int | float | tuple)]
    for _, value in sorted({**used.globals, **used.nonlocals}.items()):
        if isinstance(value, int | float | tuple | np.ndarray):
            yield np.asarray(value, dtype=object).tolist()
        elif hasattr(value, "py_func") and value.py_func not in seen:
            yield from _code_of(value, seen)
