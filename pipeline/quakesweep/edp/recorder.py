"""From histories to demands and collapse. Every engine is read by this one gauge."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np
from scipy import sparse

from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannel, edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.peaks import CUMULATIVE_DUCTILITY, DUCTILITY, LOOP_STATE_SIZE, LoopTable, SumTable, update_peaks
from quakesweep.edp.residuals import rest_position
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.edp.signals import Details, History
from quakesweep.structure.model import Structure

_RESIDUALS = {name: name.replace("residual", "peak") for name in DEMANDS if name.startswith("residual")}


class DemandRecorder:
    def __init__(self, structure: Structure, details: Details, tail_start: int, collapse: Thresholds) -> None:
        self._table, self._free_start, self._thresholds = _demand_table(structure, details), tail_start, collapse
        self._limits = self._table.capacities.copy()
        for name, threshold in collapse.items():
            if name in self._table.slices:
                limits = self._table.view(self._limits, name)
                np.minimum(limits, threshold, out=limits)
        self._limits[~self._table.applicable] = np.inf
        self._state = np.zeros(len(self._limits) + LOOP_STATE_SIZE * len(self._table.loops.stiffness))
        self.steps, self.collapsed = 0, False
        self._free_vibration: list[Floats] = []
        self._energy_error: float | None = None

    def read(self, history: History) -> int:
        """Take in the next steps, up to the first that reaches a limit, which is a collapse. Returns how many."""
        dial = self._table
        if self.steps == 0:
            self._at_gravity = history.select(dial.layout.displacement)[:, 0].copy()
            self._constants = dial.constants - dial.from_gravity * (dial.displacement_weights @ self._at_gravity)
        before, first = self._state, self.steps

        def reaches_a_limit(steps: int) -> bool:
            self._state = before.copy()
            arguments = dial.weighted_sums, self._constants, dial.loops, self._state, self._limits
            return update_peaks(history.signals, steps, first == 0, *arguments)

        self.steps, self._energy_error = first + history.steps, history.energy_error
        if reaches_a_limit(history.steps):
            steps = bisect_left(range(history.steps), True, 1, key=reaches_a_limit)
            self.steps, self.collapsed = first + steps, reaches_a_limit(steps)
            return steps
        if self.steps > self._free_start:
            self._free_vibration.append(
                history.select(dial.layout.displacement)[:, max(self._free_start - first, 0) :].copy()
            )
        return history.steps

    def response(self) -> Response:
        dial = self._table
        readings = np.where(dial.applicable, self._state[: len(self._limits)], np.nan)
        peaks = {name: dial.view(readings, name) for name in dial.demands}
        if self.collapsed:
            return Response(Outcome.COLLAPSED, peaks, self._collapse_criterion(readings), self._energy_error)
        response = Response(Outcome.COMPLETED, peaks | self._residuals(), "", self._energy_error)
        if exceeded := response.exceeded(self._thresholds):
            return Response(Outcome.COLLAPSED, peaks, exceeded[0], self._energy_error)
        return response

    def _collapse_criterion(self, readings: Floats) -> str:
        place = int(np.argmax(readings >= self._limits))
        if readings[place] >= self._table.capacities[place]:
            return self._table.failure_names[place]
        return next(name for name, places in self._table.slices.items() if places.start <= place < places.stop)

    def _residuals(self) -> dict[str, Floats]:
        if not self._free_vibration:
            return {}
        dial, tail = self._table, np.hstack(self._free_vibration)
        by_direction = [
            dial.displacement_weights @ (rest_position(tail, roof) - self._at_gravity) for roof in dial.roof_dofs
        ]
        values = np.zeros(len(self._limits))
        values[dial.weighted_sums.output] = np.choose(dial.directions, by_direction)
        return {
            name: (np.abs if "drift" in name else np.array)(dial.view(values, peak))
            for name, peak in _RESIDUALS.items()
            if peak in dial.slices
        }


class _DemandTable:
    """A structure's demands laid end to end as readings, and the tables from which the kernel fills them."""

    def __init__(self, structure: Structure, details: Details) -> None:
        found = edp_channels(structure, details)
        self.layout = found.layout
        used = found.demands | {name for loop in found.loops for name in loop.demands}
        self._shapes = {name: found.shape(name) for name in DEMANDS if name in used}
        ends = np.cumsum([math.prod(shape) for shape in self._shapes.values()]).tolist()
        self.slices = {name: slice(*each) for name, *each in zip(self._shapes, [0, *ends], ends, strict=False)}
        self.demands = [name for name in self.slices if name in found.demands]
        self.weighted_sums = self._sum_table(found.weighted_sums)
        self.loops = LoopTable(
            rows=np.array(
                [(*(e.deformations[i] for i in (0, -1)), *(e.forces[i] for i in (0, -1))) for e in found.loops], int
            ).reshape(-1, 4),
            outputs=np.array(
                [[self._output_index(n, (e.location,)) for n in e.demands] for e in found.loops], int
            ).reshape(-1, 5),
            stiffness=np.array([loop.law.max_stiffness for loop in found.loops], float),
            yield_deformation=np.array([loop.yield_deformation or np.inf for loop in found.loops], float),
        )
        self.applicable = np.zeros(ends[-1], dtype=bool)
        self.applicable[self.loops.outputs] = True
        self.applicable[self.loops.outputs[np.isinf(self.loops.yield_deformation), CUMULATIVE_DUCTILITY]] = False
        self.applicable[self.loops.outputs[np.isinf(self.loops.yield_deformation), DUCTILITY]] = False
        self.applicable[self.weighted_sums.output] = True
        self._add_capacities(structure)

        self.constants = np.array([channel.constant for channel in found.weighted_sums])
        self.from_gravity = np.array([channel.from_gravity for channel in found.weighted_sums])
        self.directions = np.array([channel.location[0] * channel.from_gravity for channel in found.weighted_sums])
        self.roof_dofs = [structure.mass_indices[len(structure.heights), each] for each in structure.horizontals]
        weights = self.weighted_sums.weights, self.weighted_sums.rows, self.weighted_sums.starts
        matrix = sparse.csr_array(weights, shape=(len(found.weighted_sums), self.layout.rows))
        self.displacement_weights = matrix[:, self.layout.displacement].toarray()
        if len(structure.horizontals) == 1:
            self._shapes = {
                name: (shape[1:] or (1,)) if DEMANDS[name].dimensions[0] == "direction" else shape
                for name, shape in self._shapes.items()
            }

    def view(self, readings: Floats, demand: str) -> Floats:
        return readings[self.slices[demand]].reshape(self._shapes[demand])

    def _output_index(self, demand: str, place: tuple[int, ...]) -> int:
        return int(self.slices[demand].start + np.ravel_multi_index(place, self._shapes[demand]))

    def _sum_table(self, sums: list[EdpChannel]) -> SumTable:
        return SumTable(
            starts=np.cumsum([0, *(len(channel.terms) for channel in sums)]),
            rows=np.array([row for channel in sums for row in channel.terms]),
            weights=np.array([weight for channel in sums for weight in channel.terms.values()], float),
            output=np.array([self._output_index(channel.demand, channel.location) for channel in sums]),
            one_sided=np.array([channel.one_sided for channel in sums], int),
        )

    def _add_capacities(self, structure: Structure) -> None:
        self.capacities = np.full(len(self.applicable), np.inf)
        self.failure_names: dict[int, str] = {}
        for index, spring in enumerate(structure.mesh.springs):
            for name, demand in ("deformation", "peak_device_"), ("cumulative_ductility", "device_"):
                if spring.capacity and not spring.capacity.fractures:
                    place = self._output_index(demand + name, (index,))
                    self.capacities[place] = getattr(spring.capacity, name)
                    self.failure_names[place] = f"{spring.capacity.device}_{name}"


_demand_table = lru_cache(maxsize=8)(_DemandTable)
