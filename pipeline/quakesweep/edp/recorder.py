"""From histories to demands and collapse. Every engine is read by this one gauge."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np
from scipy import sparse

from quakesweep.arrays import Floats
from quakesweep.edp.channels import Channel, channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.peaks import CUMULATIVE_DUCTILITY, DUCTILITY, MEMORY, Loops, Sums, follow
from quakesweep.edp.residuals import at_rest
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.edp.signals import Details, History
from quakesweep.structure.model import Structure

_RESIDUALS = {name: name.replace("residual", "peak") for name in DEMANDS if name.startswith("residual")}


class DemandRecorder:
    def __init__(self, structure: Structure, details: Details, tail_start: int, collapse: Thresholds) -> None:
        self._dial, self._tail_start, self._collapse = _dial(structure, details), tail_start, collapse
        self._limits = self._dial.capacities.copy()
        for name, threshold in collapse.items():
            if name in self._dial.places:
                limits = self._dial.view(self._limits, name)
                np.minimum(limits, threshold, out=limits)
        self._limits[~self._dial.applies] = np.inf
        self._state = np.zeros(len(self._limits) + MEMORY * len(self._dial.loops.stiffness))
        self.steps, self.collapsed = 0, False
        self._tail: list[Floats] = []
        self._energy_error: float | None = None

    def read(self, history: History) -> int:
        """Take in the next steps, up to the first that reaches a limit, which is a collapse. Returns how many."""
        dial = self._dial
        if self.steps == 0:
            self._under_gravity = history.of(dial.layout.displacement)[:, 0].copy()
            self._constants = dial.constants - dial.from_gravity * (dial.on_displacement @ self._under_gravity)
        before, first = self._state, self.steps

        def reaches_a_limit(steps: int) -> bool:
            self._state = before.copy()
            arguments = dial.sums, self._constants, dial.loops, self._state, self._limits
            return follow(history.signals, steps, first == 0, *arguments)

        self.steps, self._energy_error = first + history.steps, history.energy_error
        if reaches_a_limit(history.steps):
            steps = bisect_left(range(history.steps), True, 1, key=reaches_a_limit)
            self.steps, self.collapsed = first + steps, reaches_a_limit(steps)
            return steps
        if self.steps > self._tail_start:
            self._tail.append(history.of(dial.layout.displacement)[:, max(self._tail_start - first, 0) :].copy())
        return history.steps

    def response(self) -> Response:
        dial = self._dial
        readings = np.where(dial.applies, self._state[: len(self._limits)], np.nan)
        peaks = {name: dial.view(readings, name) for name in dial.demands}
        if self.collapsed:
            return Response(Outcome.COLLAPSED, peaks, self._criterion(readings), self._energy_error)
        response = Response(Outcome.COMPLETED, peaks | self._residuals(), "", self._energy_error)
        if exceeded := response.exceeded(self._collapse):
            return Response(Outcome.COLLAPSED, peaks, exceeded[0], self._energy_error)
        return response

    def _criterion(self, readings: Floats) -> str:
        place = int(np.argmax(readings >= self._limits))
        if readings[place] >= self._dial.capacities[place]:
            return self._dial.failures[place]
        return next(name for name, places in self._dial.places.items() if places.start <= place < places.stop)

    def _residuals(self) -> dict[str, Floats]:
        if not self._tail:
            return {}
        dial, tail = self._dial, np.hstack(self._tail)
        by_direction = [dial.on_displacement @ (at_rest(tail, roof) - self._under_gravity) for roof in dial.roofs]
        values = np.zeros(len(self._limits))
        values[dial.sums.reading] = np.choose(dial.directions, by_direction)
        return {
            name: (np.abs if "drift" in name else np.array)(dial.view(values, peak))
            for name, peak in _RESIDUALS.items()
            if peak in dial.places
        }


class _Dial:
    """A structure's demands laid end to end as readings, and the tables from which the kernel fills them."""

    def __init__(self, structure: Structure, details: Details) -> None:
        found = channels(structure, details)
        self.layout = found.layout
        used = found.demands | {name for loop in found.loops for name in loop.demands}
        self._shapes = {name: found.shape(name) for name in DEMANDS if name in used}
        ends = np.cumsum([math.prod(shape) for shape in self._shapes.values()]).tolist()
        self.places = {name: slice(*each) for name, *each in zip(self._shapes, [0, *ends], ends, strict=False)}
        self.demands = [name for name in self.places if name in found.demands]
        self.sums = self._sums(found.sums)
        self.loops = Loops(
            rows=np.array(
                [(*(e.deformations[i] for i in (0, -1)), *(e.forces[i] for i in (0, -1))) for e in found.loops], int
            ).reshape(-1, 4),
            readings=np.array([[self._reading(n, (e.place,)) for n in e.demands] for e in found.loops], int).reshape(
                -1, 5
            ),
            stiffness=np.array([loop.law.steepest_slope for loop in found.loops], float),
            yielding=np.array([loop.yielding or np.inf for loop in found.loops], float),
        )
        self.applies = np.zeros(ends[-1], dtype=bool)
        self.applies[self.loops.readings] = True
        self.applies[self.loops.readings[np.isinf(self.loops.yielding), CUMULATIVE_DUCTILITY]] = False
        self.applies[self.loops.readings[np.isinf(self.loops.yielding), DUCTILITY]] = False
        self.applies[self.sums.reading] = True
        self._add_capacities(structure)

        self.constants = np.array([channel.constant for channel in found.sums])
        self.from_gravity = np.array([channel.from_gravity for channel in found.sums])
        self.directions = np.array([channel.place[0] * channel.from_gravity for channel in found.sums])
        self.roofs = [structure.mass_places[len(structure.heights), each] for each in structure.horizontals]
        weights = self.sums.weights, self.sums.rows, self.sums.starts
        matrix = sparse.csr_array(weights, shape=(len(found.sums), self.layout.rows))
        self.on_displacement = matrix[:, self.layout.displacement].toarray()
        if len(structure.horizontals) == 1:
            self._shapes = {
                name: (shape[1:] or (1,)) if DEMANDS[name].dimensions[0] == "direction" else shape
                for name, shape in self._shapes.items()
            }

    def view(self, readings: Floats, demand: str) -> Floats:
        return readings[self.places[demand]].reshape(self._shapes[demand])

    def _reading(self, demand: str, place: tuple[int, ...]) -> int:
        return int(self.places[demand].start + np.ravel_multi_index(place, self._shapes[demand]))

    def _sums(self, sums: list[Channel]) -> Sums:
        return Sums(
            starts=np.cumsum([0, *(len(channel.terms) for channel in sums)]),
            rows=np.array([row for channel in sums for row in channel.terms]),
            weights=np.array([weight for channel in sums for weight in channel.terms.values()], float),
            reading=np.array([self._reading(channel.demand, channel.place) for channel in sums]),
            one_sided=np.array([channel.one_sided for channel in sums], int),
        )

    def _add_capacities(self, structure: Structure) -> None:
        self.capacities = np.full(len(self.applies), np.inf)
        self.failures: dict[int, str] = {}
        for index, spring in enumerate(structure.mesh.springs):
            for name, demand in ("deformation", "peak_device_"), ("cumulative_ductility", "device_"):
                if spring.capacity and not spring.capacity.fractures:
                    place = self._reading(demand + name, (index,))
                    self.capacities[place] = getattr(spring.capacity, name)
                    self.failures[place] = f"{spring.capacity.device}_{name}"


_dial = lru_cache(maxsize=8)(_Dial)
