"""The figures as files: a PNG of each, and all as one vector PDF. Only quakesweep's own files are replaced."""

import io
import re
from collections.abc import Mapping
from pathlib import Path

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from quakesweep.errors import Problem, warn
from quakesweep.report.figures.style import DOTS_PER_INCH
from quakesweep.store.retrying import retried

MAKER = "quakesweep report"
_EDGE = 2048  # bytes. A PNG and the page name their maker at the start
_PDF = "figures.pdf"
_SEPARATOR = re.compile(r'[/\\:*?"<>|]')  # and what Windows forbids in a name. A store may come from anyone


def png(figure: Figure) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png", dpi=DOTS_PER_INCH, metadata={"Software": MAKER})
    return stream.getvalue()


def is_ours(path: Path) -> bool:
    return path.is_file() and MAKER.encode() in path.read_bytes()[: None if path.name == _PDF else _EDGE]


def save(figures: Mapping[str, Figure], folder: Path) -> dict[str, bytes]:
    """Returns the PNGs."""
    images = {name: png(figure) for name, figure in figures.items()}
    files = {f"{_SEPARATOR.sub('-', name)}.png": image for name, image in images.items()} | (
        {_PDF: _pdf(figures)} if figures else {}
    )
    folder.mkdir(exist_ok=True)
    for path in filter(is_ours, [*folder.glob("*.png"), folder / _PDF]):
        try:
            retried(path.unlink)
        except PermissionError:
            files.pop(path.name, None)
            remedy = "Close any program that has it open, and run `quakesweep report`"
            warn(Problem(path, f"this is out of date, and cannot be replaced. {remedy}"))
    for name, content in files.items():
        if (folder / name).exists():
            warn(Problem(folder / name, "quakesweep did not write this, and leaves it. Move it to get the new figure"))
        else:
            write_whole(folder / name, content)
    return images


def write_whole(path: Path, content: bytes) -> None:
    """Half a file might not be known again as ours."""
    builder = path.with_name(".quakesweep-draft")
    builder.unlink(missing_ok=True)  # it could be a link
    try:
        builder.write_bytes(content)
        retried(builder.replace, path)
    finally:
        builder.unlink(missing_ok=True)


def _pdf(figures: Mapping[str, Figure]) -> bytes:
    stream = io.BytesIO()
    # Journals refuse matplotlib's usual Type 3 fonts.
    with matplotlib.rc_context({"pdf.fonttype": 42}), PdfPages(stream, metadata={"Creator": MAKER}) as pages:
        for figure in figures.values():
            figure.set_layout_engine(None)  # the PNG has laid it out, which is half the work of a drawing
            pages.savefig(figure, dpi=2 * DOTS_PER_INCH)
    return stream.getvalue()
