"""Counts the arithmetic instructions in the machine code of the hot loops, on an x86-64 processor."""

import re

import numba
from cases import demo_frame

from quakesweep.engines.native.event import flexibility, solver
from quakesweep.engines.native.event.model import NativeModel

ARITHMETIC = re.compile(r"\bv?(?:fn?m(?:add|sub)\d+|add|sub|mul|div|cmp\w*?|max|min)([ps])d\b.*?%([xyz]mm)")


def main():
    state = NativeModel(demo_frame(), ()).dynamic_solver(0.005)
    loops = {
        "a step with no corner": lambda state: solver._try_linear_step(state),
        "the search for a corner": lambda state: solver._next_event(state, 1.0, 1.0),
        "the update of four rows": lambda state: flexibility._apply_pending(state.flexibility, 0),
    }
    for name, loop in loops.items():
        compiled = numba.njit(loop)
        compiled(state)
        found = ARITHMETIC.findall(compiled.inspect_asm(compiled.signatures[0]))
        packed = [register for kind, register in found if kind == "p"]
        print(
            f"{name}: {len(packed)} packed, on {' and '.join(sorted(set(packed)))}; {len(found) - len(packed)} scalar"
        )


if __name__ == "__main__":
    main()
