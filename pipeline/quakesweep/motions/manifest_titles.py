"""What the title of a manifest's column means, in English or Spanish."""

import difflib
import re
from typing import NamedTuple

from quakesweep.io.titles import NOTES, ROW_NUMBER, folded, split_title
from quakesweep.motions.files import RecordFile

KEYS = tuple(RecordFile.model_fields)
WITH_UNITS = ("dt", "azimuth", "factor")
# These are no keys of a record file, but they tell which files are one recording and which are vertical.
DESCRIPTIONS = ("record", "station", "date", "year", "component")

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
_MEANINGS = {
    folded(title): key for key in (*KEYS, *DESCRIPTIONS) for title in (key, *_ALIASES.get(key, key).split(", "))
}
_IGNORED = re.compile(
    rf"#.*|{NOTES}|{ROW_NUMBER}|source|fuente|magnitude?|m[wsl]?|pg[avd]|arias|cav|npts|r(jb|rup|epi|hypo?)?"
    r"|distanc(e|ia)|depth|profundidad|vs30|soil|suelo|siteclass|duration|duracion|country|pais|mechanism|mecanismo"
    r"|lat(itude?)?|lon(gitude?)?",
    re.DOTALL,
)
_SCALES = re.compile(r"factor|scal[ei]|escala|\b(sf|fe|fs)\b|multipl|amplif")
_SIMILAR = 0.75  # difflib's ratio, which one wrong letter in four reaches


class Column(NamedTuple):
    key: str | None  # None if it is ignored
    unit: str = ""
    is_unknown: bool = False


def read_column(title: str) -> Column:
    name, unit = split_title(title.lower())
    if folded(title) in _MEANINGS:
        return Column(_MEANINGS[folded(title)]) if not title.startswith("_") else Column(None)
    if title.startswith("_") or _IGNORED.fullmatch(folded(title)) or _IGNORED.fullmatch(folded(name)):
        return Column(None)
    key = _MEANINGS.get(folded(name))
    return Column(key, unit) if key in (*WITH_UNITS, *DESCRIPTIONS) else Column(None, is_unknown=True)


def likely_key(title: str) -> str | None:
    """Return the key that an unknown title may be meant as. Ignoring such a column would change the records."""
    if _SCALES.search(title.lower().replace("_", " ")):
        return "factor"
    spellings = [spelling for spelling, key in _MEANINGS.items() if key in (*KEYS, "component")]
    close = difflib.get_close_matches(folded(split_title(title)[0]), spellings, n=1, cutoff=_SIMILAR)
    return _MEANINGS[close[0]] if close else None
