"""A hazard file in any of its layouts, and the choice of one site's curves from it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from quakesweep.config.hazard.curve import Curve, Stated
from quakesweep.config.hazard.point_table import read_table
from quakesweep.config.hazard.site_table import read_site_table
from quakesweep.config.hazard.usgs import read_usgs_json
from quakesweep.errors import FieldError
from quakesweep.io.rows import FormatError, lines_of
from quakesweep.io.text import decode, read_bytes
from quakesweep.io.workbook import is_workbook

_JSON = re.compile(r'[\s\[]*\{\s*["}]')
_MAX_SITES_NAMED = 8


def read_hazard(path: Path, site: int | str | None, columns: Sequence[str] | None) -> list[Curve]:
    """Read the curves of one site, one for each intensity measure in the file.

    `site` is a name, or a position counted from 1. `columns` are the titles of an intensity and its rate.
    """
    content = read_bytes(path)
    if not is_workbook(content) and _JSON.match(text := decode(content, path, names_matter=False)):
        _forbid_columns(columns)
        by_measure: dict[Stated, list[Curve]] = defaultdict(list)
        for curve in read_usgs_json(text):
            by_measure[curve.measure].append(curve)
        return [curves[_index_of(site, [each.site for each in curves])] for curves in by_measure.values()]
    lines = lines_of(content, path, names_matter=False)
    if table := read_site_table(lines, path):
        _forbid_columns(columns)
        return [table.curve(_index_of(site, table.sites, table.header.line))]
    if site:
        raise FormatError("it holds one site's hazard, and 'site' chooses among several. Remove 'site'")
    return read_table(lines, path, columns)


def _forbid_columns(columns: Sequence[str] | None) -> None:
    if columns:
        raise FieldError("the file has no columns of intensities and rates to choose from. Remove this key", "columns")


def _index_of(site: int | str | None, sites: list[str], line: int | None = None) -> int:
    if isinstance(site, str):
        found = [index for index, name in enumerate(sites) if name.casefold() == site.casefold()]
    else:
        found = [index for index in range(len(sites)) if site in (None, index + 1)]
    if len(found) == 1:
        return found[0]
    named = "; ".join(f"{number}: {name}" for number, name in enumerate(sites[:_MAX_SITES_NAMED], 1))
    listed = f" ({named}{'; ...' * (len(sites) > _MAX_SITES_NAMED)})" if any(sites) else ""
    message = f"it has {len(sites)} site{'s' * (len(sites) != 1)}{listed}"
    raise FormatError(f"{message}. Choose one by its name or its position, like 'site: 1'", line)
