"""The reader of hazard files. It detects the layout, and selects the curves of one site."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from quakesweep.config.hazard.curve import MeasureSpec, RawHazardCurve
from quakesweep.config.hazard.point_table import read_point_table
from quakesweep.config.hazard.site_table import read_site_table
from quakesweep.config.hazard.usgs import read_usgs_json
from quakesweep.errors import FieldError
from quakesweep.io.rows import FormatError, decode_lines
from quakesweep.io.text import decode, read_bytes
from quakesweep.io.workbook import is_workbook

_JSON = re.compile(r'[\s\[]*\{\s*["}]')
_MAX_SITES_LISTED = 8


def read_hazard(path: Path, site: int | str | None, columns: Sequence[str] | None) -> list[RawHazardCurve]:
    """Read the curves of one site, one for each intensity measure in the file.

    `site` is a name, or a position counted from 1. `columns` are the titles of an intensity and its rate.
    """
    content = read_bytes(path)
    if not is_workbook(content) and _JSON.match(text := decode(content, path, warn_on_encoding=False)):
        _forbid_columns(columns)
        by_measure: dict[MeasureSpec, list[RawHazardCurve]] = defaultdict(list)
        for curve in read_usgs_json(text):
            by_measure[curve.measure].append(curve)
        return [curves[_site_index(site, [each.site for each in curves])] for curves in by_measure.values()]
    lines = decode_lines(content, path, warn_on_encoding=False)
    if table := read_site_table(lines, path):
        _forbid_columns(columns)
        return [table.curve(_site_index(site, table.sites, table.header.line))]
    if site:
        raise FormatError("it holds one site's hazard, and 'site' chooses among several. Remove 'site'")
    return read_point_table(lines, path, columns)


def _forbid_columns(columns: Sequence[str] | None) -> None:
    """Raise FieldError if the user gave `columns`. Only a table with a row for each point has them."""
    if columns:
        raise FieldError("the file has no columns of intensities and rates to choose from. Remove this key", "columns")


def _site_index(site: int | str | None, sites: list[str], line: int | None = None) -> int:
    """Return the index of the site with this name or position. `site` may be None if there is only one.

    A position counts from 1. Raise FormatError, at `line` of the file, unless exactly one site matches.
    """
    if isinstance(site, str):
        matches = [index for index, name in enumerate(sites) if name.casefold() == site.casefold()]
    else:
        matches = [index for index in range(len(sites)) if site in (None, index + 1)]
    if len(matches) == 1:
        return matches[0]
    named = "; ".join(f"{number}: {name}" for number, name in enumerate(sites[:_MAX_SITES_LISTED], 1))
    listed = f" ({named}{'; ...' * (len(sites) > _MAX_SITES_LISTED)})" if any(sites) else ""
    message = f"it has {len(sites)} site{'s' * (len(sites) != 1)}{listed}"
    raise FormatError(f"{message}. Choose one by its name or its position, like 'site: 1'", line)
