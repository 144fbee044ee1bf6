"""Saving of the figures, as a PNG each and together as one vector PDF. Only quakesweep's own files are replaced."""

import io
import re
from collections.abc import Mapping
from pathlib import Path

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from quakesweep.errors import Problem, warn
from quakesweep.report.figures.style import DPI
from quakesweep.store.retrying import retry

GENERATOR = "quakesweep report"
_HEADER_BYTES = 2048  # A PNG and the page name their generator within this many bytes of the start.
_PDF = "figures.pdf"
# Path separators, and characters that Windows forbids in file names. The names may come from an untrusted store.
_FORBIDDEN_CHARS = re.compile(r'[/\\:*?"<>|]')


def render_png(figure: Figure) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png", dpi=DPI, metadata={"Software": GENERATOR})
    return stream.getvalue()


def is_generated(path: Path) -> bool:
    """Return whether quakesweep wrote this figure or page."""
    return path.is_file() and GENERATOR.encode() in path.read_bytes()[: None if path.name == _PDF else _HEADER_BYTES]


def save_figures(figures: Mapping[str, Figure], folder: Path) -> dict[str, bytes]:
    """Save the figures in place of those of an earlier report, and return the PNG of each by its name."""
    images = {name: render_png(figure) for name, figure in figures.items()}
    files = {f"{_FORBIDDEN_CHARS.sub('-', name)}.png": image for name, image in images.items()}
    if figures:
        files[_PDF] = _render_pdf(figures)
    folder.mkdir(exist_ok=True)
    for path in filter(is_generated, [*folder.glob("*.png"), folder / _PDF]):
        try:
            retry(path.unlink)
        except PermissionError:
            files.pop(path.name, None)
            remedy = "Close any program that has it open, and run `quakesweep report`"
            warn(Problem(path, f"this is out of date, and cannot be replaced. {remedy}"))
    for name, content in files.items():
        if (folder / name).exists():
            warn(Problem(folder / name, "quakesweep did not write this, and leaves it. Move it to get the new figure"))
        else:
            write_atomically(folder / name, content)
    return images


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file completely or not at all, because a partial file might not be recognised later as quakesweep's."""
    temporary = path.with_name(".quakesweep-draft")
    temporary.unlink(missing_ok=True)  # It could be a link to another file.
    try:
        temporary.write_bytes(content)
        retry(temporary.replace, path)
    finally:
        temporary.unlink(missing_ok=True)


def _render_pdf(figures: Mapping[str, Figure]) -> bytes:
    stream = io.BytesIO()
    # Journals refuse matplotlib's usual Type 3 fonts.
    with matplotlib.rc_context({"pdf.fonttype": 42}), PdfPages(stream, metadata={"Creator": GENERATOR}) as pages:
        for figure in figures.values():
            figure.set_layout_engine(None)  # Reuse the layout of the PNG, which is half the work of drawing.
            pages.savefig(figure, dpi=2 * DPI)
    return stream.getvalue()
