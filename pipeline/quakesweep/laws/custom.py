"""The base class of a user's own hysteretic law, and the checks that such a law must pass."""

import hashlib
import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.laws import dispatch, piecewise, smooth
from quakesweep.laws.base import Law, NoOpenSeesEquivalent, OpenSeesMaterial
from quakesweep.laws.consistency import TIME_STEPS, find_fault, trial_cycle
from quakesweep.laws.hysteresis import forces_along
from quakesweep.registry import Extension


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

    It may also define the properties `initial_stiffness`, and `yield_deformation` with `post_yield_stiffness`, and
    the method `opensees_material`, which returns the name and arguments of the equivalent material for the audit.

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
        for name in "max_stiffness", "initial_stiffness", "yield_deformation", "post_yield_stiffness":
            if inspect.isfunction(getattr(cls, name)):
                raise TypeError(f"{cls.__name__}.{name} must be a property. Put @property above it")

    @model_validator(mode="before")
    @classmethod
    def _add_kind(cls, block: Any) -> Any:
        return {**block, "kind": cls.name} if isinstance(block, dict) else block

    @model_validator(mode="after")
    def _check_behaviour(self) -> Self:
        """Take the law through one cycle. The solver would give wrong results for a law that breaks its rules."""
        if fault := find_fault(self):
            message = f"the law '{self.name}' cannot be used, because {fault}"
            raise FieldError(f"{message}. Check its keys, or fix the class {type(self).__name__}")
        return self

    def opensees_material(self) -> OpenSeesMaterial:
        raise NoOpenSeesEquivalent(f"the law '{self.name}' has no OpenSees equivalent. Use the native engine")

    def signature(self) -> tuple[object, ...]:
        """Return what the run key holds besides the law's keys.

        Its code, its forces in the test cycle and its OpenSees equivalent are included. So saved runs are rarely
        reused after an edit, even if the version was left unchanged.
        """
        forces = [forces_along(self, trial_cycle(self), dt).tolist() for dt in TIME_STEPS]
        material = None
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
