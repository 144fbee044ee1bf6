"""The nodes of a script's model, with what holds them and ties them together. All is in the script's units."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import ScriptCall, ScriptCalls
from quakesweep.errors import FieldError

_CONSTRAINT_TOLERANCE = 1e-3  # of the largest motion: what a tie or a support may give
PENALTY_ADVICE = (
    "give 'solver: {constraints: [Penalty, P, P]}', with P some 10,000 times the stiffest element's stiffness"
)


class MPConstraint(NamedTuple):
    retained: int
    constrained: int
    dofs: tuple[int, ...]  # on which they move alike, if nothing turns
    call: ScriptCall


class Domain:
    def __init__(self, process: OpenSeesProcess, calls: ScriptCalls, deadline: float) -> None:
        self._process, self._calls, self._deadline = process, calls, deadline
        self.nodes, self.elements, fixed, followers, self.patterns = process.call(
            [("getNodeTags",), ("getEleTags",), ("getFixedNodes",), ("getConstrainedNodes",), ("getPatterns",)],
            deadline,
        )
        self.positions = self.query_nodes("nodeCoord")
        self.dimensions = max(map(len, self.positions.values()), default=0)
        self.fixed = self.query("getFixedDOFs", fixed)
        self.mp_constraints = [
            tie for tie in self._parse_constraints() if tie.constrained in followers and tie.retained in self.positions
        ]

    def query(self, name: str, tags: Iterable[int], *rest: Any) -> dict[int, Any]:
        tags = list(tags)
        return dict(zip(tags, self._process.call([(name, tag, *rest) for tag in tags], self._deadline), strict=True))

    def query_nodes(self, name: str, *rest: Any) -> dict[int, Floats]:
        return {node: np.array(values, float) for node, values in self.query(name, self.nodes, *rest).items()}

    def restrained_nodes(self, dof: int) -> list[int]:
        """The supports, and the nodes that are tied to them, whose reactions OpenSees does not pass on."""
        held, ties = {node for node, dofs in self.fixed.items() if dof in dofs}, self.mp_constraints
        while more := {
            n for t in ties if dof in t.dofs and (t.retained in held) != (t.constrained in held) for n in t[:2]
        }:
            held |= more
        return sorted(held)

    def is_diaphragm_master(self, node: int) -> bool:
        return any(tie.retained == node and tie.call.name == "rigidDiaphragm" for tie in self.mp_constraints)

    @property
    def chained_constraint(self) -> MPConstraint | None:
        """One whose leader follows another node, or whose follower has two leaders."""
        followers = Counter(tie.constrained for tie in self.mp_constraints)
        return next(
            (tie for tie in self.mp_constraints if tie.retained in followers or followers[tie.constrained] > 1), None
        )

    def constraint_handler(self, stated: Command | str | None) -> Command:
        """With no warning, Transformation can break a chain of ties, and Plain ignores any tie but equalDOF."""
        able = {
            "Transformation": not self.chained_constraint,
            "Plain": all(tie.call.name == "equalDOF" for tie in self.mp_constraints),
        }
        if isinstance(stated, tuple):
            return stated
        if not stated and self.chained_constraint and self._calls.constraint_handler[:1] == ("Penalty",):
            return self._calls.constraint_handler
        for name in [stated] if stated else able:
            if able[name]:
                return (name,)
        tie = self.chained_constraint or next(tie for tie in self.mp_constraints if tie.call.name != "equalDOF")
        raise FieldError(
            f"{' and '.join([stated] if stated else able)} may break the tie at {tie.call.location}. So {PENALTY_ADVICE}",
            "solver",
        )

    def violated_constraint(self, motion: Mapping[int, Floats]) -> str | None:
        """A tie or a support that a small motion does not respect."""
        count = self.dimensions
        size = float(np.ptp([at for at in self.positions.values() if len(at) == count], axis=0).max())
        moves = {node: np.concatenate([each[:count], size * each[count:]]) for node, each in motion.items()}
        slack = _CONSTRAINT_TOLERANCE * max(np.abs(each).max() for each in moves.values())
        for node, dofs in self.fixed.items():
            if np.abs(moves[node][np.subtract(dofs, 1)]).max(initial=0) > slack:
                return f"the support at node {node}"
        for leader, follower, dofs, call in self.mp_constraints:
            gaps = np.array([moves[follower][dof - 1] - moves[leader][dof - 1] for dof in dofs])
            span = np.array(
                [(self.positions[follower] - self.positions[leader])[dof - 1] for dof in dofs if dof <= count]
            )
            if call.name != "equalDOF" and span.any():
                gaps = gaps[: len(span)] @ span / np.linalg.norm(span)  # a rigid body may turn, but not stretch
            if np.abs(gaps).max(initial=0) > slack:
                return f"the tie of node {follower} to node {leader} ({call.location})"
        return None

    def _parse_constraints(self) -> Iterator[MPConstraint]:
        translations = tuple(range(1, self.dimensions + 1))
        for call in self._calls.named("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm"):
            first, second, *rest = call.arguments
            if call.name == "equalDOF":
                yield MPConstraint(first, second, tuple(rest) or translations, call)
            elif call.name == "equalDOF_Mixed":
                yield MPConstraint(
                    first, second, tuple(a for a, b in zip(rest[1::2], rest[2::2], strict=True) if a == b), call
                )
            elif call.name == "rigidLink":
                yield MPConstraint(second, rest[0], translations, call)
            else:
                # In a plane, a diaphragm names the direction that it ties. In space, it names its normal.
                dofs = (first,) if self.dimensions == 2 else tuple(dof for dof in translations if dof != first)
                yield from (MPConstraint(second, each, dofs, call) for each in rest)
