"""Interpretation of the column titles of a manifest, in English or Spanish."""

import difflib
import re
from typing import NamedTuple

from quakesweep.io.titles import NOTES, ROW_NUMBER, normalise_title, split_title
from quakesweep.motions.record_file import RecordFile

KEYS = tuple(RecordFile.model_fields)
KEYS_WITH_UNITS = ("dt", "azimuth", "factor")
# These are not keys of a record file, but they show which files are one recording and which are vertical.
METADATA_KEYS = ("record", "station", "date", "year", "component")

_ALIASES = {
    "path": "file, file name, file path, archivo, nombre de archivo, nombre del archivo, fichero, ruta",
    "units": "unit, unidad, unidades",
    "dt": "time step, Δt, delta t, paso, paso de tiempo",
    "column": "columna",
    "channel": "canal",
    "name": "nombre",
    "event": "earthquake, earthquake name, event name, evento, sismo, terremoto",
    "direction": "dirección",
    "azimuth": "azimut, acimut",
    "part": "parte",
    "factor": "scale, scale factor, scaling factor, SF, escala, factor de escala, factor de escalamiento, FE, F.E.",
    "record": "registro, RSN, record sequence number",
    "station": "station name, estación",
    "date": "fecha",
    "year": "año",
    "component": "comp, componente, orientation, orientación",
}
_KEY_BY_TITLE = {
    normalise_title(title): key
    for key in (*KEYS, *METADATA_KEYS)
    for title in (key, *_ALIASES.get(key, key).split(", "))
}
_IGNORED = re.compile(
    rf"#.*|{NOTES}|{ROW_NUMBER}|source|fuente|magnitude?|m[wsl]?|pg[avd]|arias|cav|npts|r(jb|rup|epi|hypo?)?"
    r"|distanc(e|ia)|depth|profundidad|vs30|soil|suelo|siteclass|duration|duracion|country|pais|mechanism|mecanismo"
    r"|lat(itude?)?|lon(gitude?)?",
    re.DOTALL,
)
_SCALE_TITLES = re.compile(r"factor|scal[ei]|escala|\b(sf|fe|fs)\b|multipl|amplif")
_MIN_SIMILARITY = 0.75  # difflib's ratio for a word with one wrong letter in four


class ManifestColumn(NamedTuple):
    """The key that a manifest's column gives, and the unit in its title."""

    key: str | None  # None if it is ignored
    unit: str = ""
    is_unknown: bool = False


def parse_column_title(title: str) -> ManifestColumn:
    """Return the key and the unit that a title names. Titles that start with '_' or '#', and notes, are ignored."""
    name, unit = split_title(title.lower())
    if title.startswith("_"):
        return ManifestColumn(None)
    if key := _KEY_BY_TITLE.get(normalise_title(title)):
        return ManifestColumn(key)
    if _IGNORED.fullmatch(normalise_title(title)) or _IGNORED.fullmatch(normalise_title(name)):
        return ManifestColumn(None)
    key = _KEY_BY_TITLE.get(normalise_title(name))
    if key in (*KEYS_WITH_UNITS, *METADATA_KEYS):
        return ManifestColumn(key, unit)
    return ManifestColumn(None, is_unknown=True)


def suggest_key(title: str) -> str | None:
    """Return the key that an unknown title probably means, or None. Ignoring that column would change the records."""
    if _SCALE_TITLES.search(title.lower().replace("_", " ")):
        return "factor"
    spellings = [spelling for spelling, key in _KEY_BY_TITLE.items() if key in (*KEYS, "component")]
    close = difflib.get_close_matches(normalise_title(split_title(title)[0]), spellings, n=1, cutoff=_MIN_SIMILARITY)
    return _KEY_BY_TITLE[close[0]] if close else None
