"""Translation of the limit states, demands and intensity measure, which the store holds in English."""

import re

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.language import N_, _

_DEMANDS = "|".join(name.replace("_", " ") for name in DEMANDS)
_THRESHOLD = re.compile(rf"(?P<demand>{_DEMANDS}) (?P<limit>.*?)(?: in (?P<part>.*))?", re.DOTALL)

# The messages that `translate_name` looks up: each demand, and each way in which a device fails. Stores hold these
# names, with underscores, so the English must not be reworded.
_STORED_TERMS = (
    N_("peak drift"), N_("residual drift"), N_("peak acceleration"), N_("peak displacement"),
    N_("residual displacement"), N_("peak base shear"), N_("peak isolator displacement"),
    N_("residual isolator displacement"), N_("peak corner drift"), N_("residual corner drift"),
    N_("peak corner displacement"), N_("peak corner acceleration"), N_("peak vertical acceleration"),
    N_("peak device deformation"), N_("peak device elongation"), N_("peak device shortening"), N_("peak device force"),
    N_("peak device ductility"), N_("device cumulative ductility"), N_("device energy"), N_("peak uplift utilisation"),
    N_("peak hinge rotation"), N_("peak hinge plastic rotation"), N_("peak hinge utilisation"), N_("peak hinge moment"),
    N_("peak hinge ductility"), N_("hinge cumulative ductility"), N_("hinge energy"), N_("peak member tension"),
    N_("peak member compression"), N_("peak axial utilisation"), N_("peak member shear"), N_("peak shear utilisation"),
    N_("peak member moment"), N_("peak subsystem shear"),
    N_("anchor deformation"), N_("anchor cumulative ductility"), N_("brace deformation"),
    N_("brace cumulative ductility"), N_("damper deformation"), N_("damper cumulative ductility"),
    N_("isolator deformation"), N_("isolator cumulative ductility"), N_("spring deformation"),
    N_("spring cumulative ductility"),
)  # fmt: skip


def limit_state_text(results: xr.DataTree, state: str) -> str:
    """Return the thresholds that define a limit state, translated."""
    stored = str(results["inputs"].definition.sel(limit_state=state).item())
    first, *others = (_translate_threshold(each) for each in re.split(rf" or (?=(?:{_DEMANDS}) \d)", stored))
    return " ".join([first, *(_("or {threshold}", threshold=each) for each in others)])


def _translate_threshold(stored: str) -> str:
    """Translate one threshold, stored as "<demand> <limit>" or "<demand> <limit> in <part>". Other text is kept."""
    if not (match := _THRESHOLD.fullmatch(stored)):
        return stored
    text = f"{translate_name(match['demand'].replace(' ', '_'))} {match['limit']}"
    return _("{threshold} in {part}", threshold=text, part=match["part"]) if match["part"] else text


def translate_name(name: str) -> str:
    """Translate the stored name of a demand, or of a way in which a device fails."""
    return _(name.replace("_", " "))


def intensity_name(results: xr.DataTree) -> str:
    """Return the translated name of the intensity measure, without its unit. Symbols such as PGA do not change."""
    label: str = results["runs"].intensity.long_name
    if match := re.fullmatch(r"multiples of the suite for (?P<target>.*)", label):
        return _("multiples of the suite for {target}", **match.groupdict())
    average = r"average (?P<symbol>.*?)\((?P<start>\S+) to (?P<end>.*?)\)"
    if match := re.fullmatch(rf"{average} over that of (?P<spectrum>.*)", label):
        return _("average {symbol}({start} to {end}) over that of {spectrum}", **match.groupdict())
    if match := re.fullmatch(average, label):
        return _("average {symbol}({start} to {end})", **match.groupdict())
    return _("multiples of the records") if label == "multiples of the records" else label
