"""The computation of demands and the detection of collapse from histories. It is the same for every engine."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np
from scipy import sparse

from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannel, RecordedLoop, edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.peaks import CUMULATIVE_DUCTILITY, DUCTILITY, LOOP_STATE_SIZE, LoopTable, SumTable, update_peaks
from quakesweep.edp.residuals import rest_position
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.edp.signals import Details, History
from quakesweep.structure.model import Structure

_RESIDUALS = {name: name.replace("residual", "peak") for name in DEMANDS if name.startswith("residual")}


class DemandRecorder:
    """An accumulator that reads a run's history chunk by chunk, and returns its `Response`.

    Free vibration begins at step `free_start`. The run collapses when a demand reaches its threshold in `collapse`, or
    a device that does not fracture reaches its capacity.
    """

    def __init__(self, structure: Structure, details: Details, free_start: int, collapse: Thresholds) -> None:
        self._table, self._free_start, self._thresholds = _demand_table(structure, details), free_start, collapse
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
        """Read the next steps, up to the first that reaches a collapse limit. Return the number of steps read."""
        table = self._table
        if self.steps == 0:
            self._at_gravity = history.select(table.layout.displacement)[:, 0].copy()
            self._constants = table.constants - table.from_gravity * (table.displacement_weights @ self._at_gravity)
        state_before, first_step = self._state, self.steps

        def reaches_a_limit(steps: int) -> bool:
            """Set the state to that after `steps` steps of this chunk, and return whether a limit is reached."""
            self._state = state_before.copy()
            arguments = table.weighted_sums, self._constants, table.loops, self._state, self._limits
            return update_peaks(history.signals, steps, first_step == 0, *arguments)

        self.steps, self._energy_error = first_step + history.steps, history.energy_error
        if reaches_a_limit(history.steps):
            steps = bisect_left(range(history.steps), True, 1, key=reaches_a_limit)
            self.steps, self.collapsed = first_step + steps, reaches_a_limit(steps)
            return steps
        if self.steps > self._free_start:
            displacements = history.select(table.layout.displacement)
            self._free_vibration.append(displacements[:, max(self._free_start - first_step, 0) :].copy())
        return history.steps

    def response(self) -> Response:
        """Return the outcome and the demands of the steps read so far. A residual can also cause a collapse."""
        table = self._table
        outputs = np.where(table.applicable, self._state[: len(self._limits)], np.nan)
        peaks = {name: table.view(outputs, name) for name in table.demands}
        if self.collapsed:
            return Response(Outcome.COLLAPSED, peaks, self._collapse_criterion(outputs), self._energy_error)
        response = Response(Outcome.COMPLETED, peaks | self._residuals(), "", self._energy_error)
        if exceeded := response.exceeded_demands(self._thresholds):
            return Response(Outcome.COLLAPSED, peaks, exceeded[0], self._energy_error)
        return response

    def _collapse_criterion(self, outputs: Floats) -> str:
        """Return the name of the device capacity or of the demand that reached its limit."""
        index = int(np.argmax(outputs >= self._limits))
        if outputs[index] >= self._table.capacities[index]:
            return self._table.failure_names[index]
        return next(name for name, span in self._table.slices.items() if span.start <= index < span.stop)

    def _residuals(self) -> dict[str, Floats]:
        """Return the residual demands, or none if there was no free vibration."""
        if not self._free_vibration:
            return {}
        table, vibration = self._table, np.hstack(self._free_vibration)
        offsets = (rest_position(vibration, roof) - self._at_gravity for roof in table.roof_dofs)
        by_direction = [table.displacement_weights @ offset for offset in offsets]
        values = np.zeros(len(self._limits))
        values[table.weighted_sums.output] = np.choose(table.directions, by_direction)
        signed = {name: table.view(values, peak) for name, peak in _RESIDUALS.items() if peak in table.slices}
        return {name: np.abs(value) if "drift" in name else np.array(value) for name, value in signed.items()}


class _DemandTable:
    """The layout of a structure's demands in one flat array of outputs, and the tables that the kernel reads."""

    def __init__(self, structure: Structure, details: Details) -> None:
        channels = edp_channels(structure, details)
        self.layout = channels.layout
        used = channels.demands | {name for loop in channels.loops for name in loop.demands}
        self._shapes = {name: channels.shape(name) for name in DEMANDS if name in used}
        ends = np.cumsum([math.prod(shape) for shape in self._shapes.values()]).tolist()
        self.slices = {name: slice(*bounds) for name, *bounds in zip(self._shapes, [0, *ends], ends, strict=False)}
        self.demands = [name for name in self.slices if name in channels.demands]
        self.weighted_sums = self._sum_table(channels.weighted_sums)
        self.loops = self._loop_table(channels.loops)
        self.applicable = np.zeros(ends[-1], dtype=bool)
        self.applicable[self.loops.outputs] = True
        self.applicable[self.loops.outputs[np.isinf(self.loops.yield_deformation), CUMULATIVE_DUCTILITY]] = False
        self.applicable[self.loops.outputs[np.isinf(self.loops.yield_deformation), DUCTILITY]] = False
        self.applicable[self.weighted_sums.output] = True
        self._add_capacities(structure)

        self.constants = np.array([channel.constant for channel in channels.weighted_sums])
        self.from_gravity = np.array([channel.from_gravity for channel in channels.weighted_sums])
        # Each channel's direction, for the residuals. It is 0 for a channel that is not measured from gravity.
        self.directions = np.array([channel.location[0] * channel.from_gravity for channel in channels.weighted_sums])
        self.roof_dofs = [structure.mass_indices[len(structure.heights), axis] for axis in structure.horizontals]
        weights = self.weighted_sums.weights, self.weighted_sums.rows, self.weighted_sums.starts
        matrix = sparse.csr_array(weights, shape=(len(channels.weighted_sums), self.layout.rows))
        self.displacement_weights = matrix[:, self.layout.displacement].toarray()
        if len(structure.horizontals) == 1:  # a planar structure's demands have no axis for the direction
            for name, shape in self._shapes.items():
                if DEMANDS[name].dimensions[0] == "direction":
                    self._shapes[name] = shape[1:] or (1,)

    def view(self, outputs: Floats, demand: str) -> Floats:
        """Return one demand's part of a flat array of outputs, as a view with the demand's shape."""
        return outputs[self.slices[demand]].reshape(self._shapes[demand])

    def _output_index(self, demand: str, location: tuple[int, ...]) -> int:
        """Return the index of a demand's value at one location, in the flat array of outputs."""
        return int(self.slices[demand].start + np.ravel_multi_index(location, self._shapes[demand]))

    def _sum_table(self, sums: list[EdpChannel]) -> SumTable:
        """Pack the channels into the arrays that the compiled kernel reads."""
        return SumTable(
            starts=np.cumsum([0, *(len(channel.terms) for channel in sums)]),
            rows=np.array([row for channel in sums for row in channel.terms]),
            weights=np.array([weight for channel in sums for weight in channel.terms.values()], float),
            output=np.array([self._output_index(channel.demand, channel.location) for channel in sums]),
            one_sided=np.array([channel.one_sided for channel in sums], int),
        )

    def _loop_table(self, loops: list[RecordedLoop]) -> LoopTable:
        """Pack the loops into the arrays that the compiled kernel reads. An infinite yield deformation means none."""
        rows = [(loop.deformations[0], loop.deformations[-1], loop.forces[0], loop.forces[-1]) for loop in loops]
        outputs = [[self._output_index(name, (loop.location,)) for name in loop.demands] for loop in loops]
        return LoopTable(
            rows=np.array(rows, int).reshape(-1, 4),
            outputs=np.array(outputs, int).reshape(-1, 5),
            stiffness=np.array([loop.law.max_stiffness for loop in loops], float),
            yield_deformation=np.array([loop.yield_deformation or np.inf for loop in loops], float),
        )

    def _add_capacities(self, structure: Structure) -> None:
        """Set the capacity of each output, and its name, for the devices whose failure ends the run."""
        self.capacities = np.full(len(self.applicable), np.inf)
        self.failure_names: dict[int, str] = {}
        for index, spring in enumerate(structure.mesh.springs):
            for name, prefix in ("deformation", "peak_device_"), ("cumulative_ductility", "device_"):
                if spring.capacity and not spring.capacity.fractures:
                    output = self._output_index(prefix + name, (index,))
                    self.capacities[output] = getattr(spring.capacity, name)
                    self.failure_names[output] = f"{spring.capacity.device}_{name}"


_demand_table = lru_cache(maxsize=8)(_DemandTable)
