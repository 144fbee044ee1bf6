"""What the title of a manifest's column means, in English or Spanish."""

import difflib
import re
from typing import NamedTuple

from quakesweep.io.titles import NOTES, ROW_NUMBER, normalise_title, split_title
from quakesweep.motions.record_file import RecordFile

KEYS = tuple(RecordFile.model_fields)
KEYS_WITH_UNITS = ("dt", "azimuth", "factor")
# These are no keys of a record file, but they tell which files are one recording and which are vertical.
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
_MIN_SIMILARITY = 0.75  # difflib's ratio, which one wrong letter in four reaches


class ManifestColumn(NamedTuple):
    key: str | None  # None if it is ignored
    unit: str = ""
    is_unknown: bool = False


def parse_column_title(title: str) -> ManifestColumn:
    name, unit = split_title(title.lower())
    if normalise_title(title) in _KEY_BY_TITLE:
        return (
            ManifestColumn(_KEY_BY_TITLE[normalise_title(title)]) if not title.startswith("_") else ManifestColumn(None)
        )
    if title.startswith("_") or _IGNORED.fullmatch(normalise_title(title)) or _IGNORED.fullmatch(normalise_title(name)):
        return ManifestColumn(None)
    key = _KEY_BY_TITLE.get(normalise_title(name))
    return (
        ManifestColumn(key, unit)
        if key in (*KEYS_WITH_UNITS, *METADATA_KEYS)
        else ManifestColumn(None, is_unknown=True)
    )


def suggest_key(title: str) -> str | None:
    """Return the key that an unknown title may be meant as. Ignoring such a column would change the records."""
    if _SCALE_TITLES.search(title.lower().replace("_", " ")):
        return "factor"
    spellings = [spelling for spelling, key in _KEY_BY_TITLE.items() if key in (*KEYS, "component")]
    close = difflib.get_close_matches(normalise_title(split_title(title)[0]), spellings, n=1, cutoff=_MIN_SIMILARITY)
    return _KEY_BY_TITLE[close[0]] if close else None
