"""How the native engine's time and memory grow with the number of hinges, in the tower of the 3D case."""

import timing  # isort: skip

import tracemalloc
from statistics import geometric_mean

from cases import BILINEAR, MEASURE, PINCHING, SETTINGS, Run, demo_frame, far_field, tower

from quakesweep.engines.native.engine import NativeEngine
from quakesweep.motions.records import build_records

INTENSITY = 0.5  # g, in the demo's measure


def main():
    record = next(each for each in build_records(far_field(), "xy", both_ways=False) if each.name == "RSN960")
    scale = INTENSITY / geometric_mean(map(MEASURE.compute, record.horizontals))
    run = Run(scale * record.samples, record.step, SETTINGS)
    for structure in demo_frame(), demo_frame(bilinear=True):
        timing.set_up(NativeEngine(), structure, 0.005)
    print("hinges  loops          set-up (s)  us a step  peak memory (MB)")
    for storeys in (1, 2, 4, 9, 18):
        for loops in BILINEAR, PINCHING:
            structure, engine = tower(storeys, loops), NativeEngine()
            _, set_up = timing.timed(timing.set_up, engine, structure, 0.005)
            _, steps, seconds = timing.on_native(engine, structure, run)
            print(
                f"{len(structure.mesh.hinges):6}  {loops['kind']:13} {set_up:11.2f} "
                f"{1e6 * seconds / steps:10.1f} {peak_memory(structure) / 1e6:17.0f}",
                flush=True,
            )


def peak_memory(structure):
    """A run takes all its memory before its first step."""
    tracemalloc.start()
    timing.set_up(NativeEngine(), structure, 0.005)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    main()
