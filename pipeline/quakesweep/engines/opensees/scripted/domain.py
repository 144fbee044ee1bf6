"""The nodes of a script's model, with their supports and multi-point constraints. All is in the script's units."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import ScriptCall, ScriptCalls
from quakesweep.errors import FieldError

_CONSTRAINT_TOLERANCE = 1e-3  # the error allowed in a constraint or a support, over the largest motion
PENALTY_ADVICE = "give 'solver: {constraints: [Penalty, P, P]}', with P some 10,000 times the highest element stiffness"


class MPConstraint(NamedTuple):
    """A multi-point constraint, which makes the constrained node follow the retained (master) node."""

    retained: int
    constrained: int
    dofs: tuple[int, ...]  # on which the two nodes move equally, if nothing rotates
    call: ScriptCall


class Domain:
    """The model that an OpenSees process holds. Nodes are known by their tags, and DOFs count from 1."""

    def __init__(self, process: OpenSeesProcess, calls: ScriptCalls, deadline: float) -> None:
        self._process, self._calls, self._deadline = process, calls, deadline
        getters = "getNodeTags", "getEleTags", "getFixedNodes", "getConstrainedNodes", "getPatterns"
        self.nodes, self.elements, fixed, constrained, self.patterns = process.call([(g,) for g in getters], deadline)
        self.positions = self.query_nodes("nodeCoord")
        self.dimensions = max(map(len, self.positions.values()), default=0)
        self.fixed = self.query("getFixedDOFs", fixed)
        parsed = self._parse_constraints()
        self.mp_constraints = [mp for mp in parsed if mp.constrained in constrained and mp.retained in self.positions]

    def query(self, name: str, tags: Iterable[int], *rest: Any) -> dict[int, Any]:
        """Call an OpenSees command for each tag, and return the results by tag."""
        tags = list(tags)
        return dict(zip(tags, self._process.call([(name, tag, *rest) for tag in tags], self._deadline), strict=True))

    def query_nodes(self, name: str, *rest: Any) -> dict[int, Floats]:
        """Call an OpenSees command for every node, and return the results as arrays, by tag."""
        return {node: np.array(values, float) for node, values in self.query(name, self.nodes, *rest).items()}

    def restrained_nodes(self, dof: int) -> list[int]:
        """Return the nodes that are fixed in a DOF, and those that constraints tie to them in that DOF.

        The tied nodes are included because OpenSees does not transfer their reactions to the fixed nodes.
        """
        restrained = {node for node, dofs in self.fixed.items() if dof in dofs}
        pairs = [{mp.retained, mp.constrained} for mp in self.mp_constraints if dof in mp.dofs]
        while attached := {node for pair in pairs if pair & restrained for node in pair - restrained}:
            restrained |= attached
        return sorted(restrained)

    def is_diaphragm_master(self, node: int) -> bool:
        return any(mp.retained == node and mp.call.name == "rigidDiaphragm" for mp in self.mp_constraints)

    @property
    def chained_constraint(self) -> MPConstraint | None:
        """The first constraint whose master is itself constrained, or whose constrained node has two masters."""
        masters = Counter(mp.constrained for mp in self.mp_constraints)  # how many each constrained node has
        return next((mp for mp in self.mp_constraints if mp.retained in masters or masters[mp.constrained] > 1), None)

    def constraint_handler(self, stated: Command | str | None) -> Command:
        """Return the arguments of `constraints` for this model, given the handler that its file states, if any.

        With no warning, Transformation can break chained constraints, and Plain ignores every constraint but equalDOF.
        Raise FieldError if no candidate is safe. `stated` is a handler's name, which is checked, or a whole tuple of
        arguments, which is returned as it is.
        """
        rigid = [mp for mp in self.mp_constraints if mp.call.name != "equalDOF"]
        suitable = {"Transformation": not self.chained_constraint, "Plain": not rigid}
        if isinstance(stated, tuple):
            return stated
        if not stated and self.chained_constraint and self._calls.constraint_handler[:1] == ("Penalty",):
            return self._calls.constraint_handler
        candidates = [stated] if stated else list(suitable)
        for name in candidates:
            if suitable[name]:
                return (name,)
        location = (self.chained_constraint or rigid[0]).call.location
        message = f"{' and '.join(candidates)} may break the constraint at {location}. So {PENALTY_ADVICE}"
        raise FieldError(message, "solver")

    def violated_constraint(self, motion: Mapping[int, Floats]) -> str | None:
        """Return a description of the first support or constraint that a small motion violates, or None.

        `motion` holds each node's displacements and rotations, by tag. Rotations are multiplied by the size of the
        model, so that they can be compared with displacements.
        """
        ndm = self.dimensions
        size = float(np.ptp([xyz for xyz in self.positions.values() if len(xyz) == ndm], axis=0).max())
        scaled = {node: np.concatenate([values[:ndm], size * values[ndm:]]) for node, values in motion.items()}
        tolerance = _CONSTRAINT_TOLERANCE * max(np.abs(values).max() for values in scaled.values())
        for node, dofs in self.fixed.items():
            if np.abs(scaled[node][np.subtract(dofs, 1)]).max(initial=0) > tolerance:
                return f"the support at node {node}"
        for retained, constrained, dofs, call in self.mp_constraints:
            errors = np.array([scaled[constrained][dof - 1] - scaled[retained][dof - 1] for dof in dofs])
            offset = self.positions[constrained] - self.positions[retained]
            span = np.array([offset[dof - 1] for dof in dofs if dof <= ndm])
            if call.name != "equalDOF" and span.any():
                errors = errors[: len(span)] @ span / np.linalg.norm(span)  # a rigid body may rotate, but not stretch
            if np.abs(errors).max(initial=0) > tolerance:
                return f"the constraint of node {constrained} to node {retained} ({call.location})"
        return None

    def _parse_constraints(self) -> Iterator[MPConstraint]:
        """Yield a constraint for each pair of nodes that the script's commands connect."""
        translations = tuple(range(1, self.dimensions + 1))
        for call in self._calls.named("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm"):
            first, second, *rest = call.arguments
            if call.name == "equalDOF":
                yield MPConstraint(first, second, tuple(rest) or translations, call)
            elif call.name == "equalDOF_Mixed":
                # `rest` is the number of pairs of DOFs, then the pairs.
                same_dofs = tuple(a for a, b in zip(rest[1::2], rest[2::2], strict=True) if a == b)
                yield MPConstraint(first, second, same_dofs, call)
            elif call.name == "rigidLink":
                yield MPConstraint(second, rest[0], translations, call)  # `first` is the type of link
            else:
                # In 2D, a diaphragm names the direction that it constrains. In 3D, it names its normal.
                dofs = (first,) if self.dimensions == 2 else tuple(dof for dof in translations if dof != first)
                yield from (MPConstraint(second, node, dofs, call) for node in rest)
