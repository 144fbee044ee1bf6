"""Export of a prepared suite as PEER AT2 files and a manifest, which quakesweep and other programs can read."""

import csv
from collections.abc import Sequence
from pathlib import Path

from quakesweep.io.paths import safe_file_name
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.units import GRAVITY

MANIFEST = "suite.csv"
_PER_LINE = 5
_SIGNATURE = "QUAKESWEEP"


def write_suite(motions: Sequence[Motion], folder: Path) -> None:
    """Write an AT2 file for each component, and the manifest that lists them, into an existing folder."""
    rows = []
    for components in group_by_recording(motions).values():
        for motion in components:
            path = f"{safe_file_name(motion.name)}.AT2"
            (folder / path).write_text(_format_at2(motion, _component_label(motion, components)), encoding="utf-8")
            azimuth = "" if motion.azimuth is None else f"{motion.azimuth:g} deg"
            notes = "; ".join((f"from {motion.source}", *motion.processing_log))
            rows.append((path, motion.name, motion.recording, motion.event, motion.direction, azimuth, notes))
    with (folder / MANIFEST).open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file).writerows([("path", "name", "recording", "event", "direction", "azimuth", "notes"), *rows])


def is_exported(path: Path) -> bool:
    """Return whether `write_suite` wrote this record file."""
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE.encode()


def _component_label(motion: Motion, components: Sequence[Motion]) -> str:
    """Return the component's label for the AT2 header: UP, its azimuth, H1 or H2."""
    if motion.direction == "z":
        return "UP"
    if motion.azimuth is not None:
        return str(round(motion.azimuth) % 360)
    return "H1" if motion.direction == "x" or (not motion.direction and motion is horizontals(components)[0]) else "H2"


def _format_at2(motion: Motion, component: str) -> str:
    """Return the text of an AT2 file, with the samples in g."""
    # Tiny samples are written as zero, because an exponent of three digits would fill the whole field.
    fields = [f"{sample:15.7E}" for sample in motion.samples / GRAVITY * (abs(motion.samples) > 1e-90)]
    lines = (
        f"{_SIGNATURE} {'SYNTHETIC' if motion.synthetic else 'PROCESSED'} RECORD, IN PEER FORMAT"
        + ", SPECTRALLY MATCHED" * motion.matched,
        f"{' '.join(motion.recording.split())}, {component}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(fields):7}, DT= {motion.step:.9g} SEC",
        *("".join(fields[start : start + _PER_LINE]) for start in range(0, len(fields), _PER_LINE)),
    )
    return "\n".join(lines) + "\n"
