"""Makes the text of docs/theory/validation.md from the targets."""

from itertools import groupby

from validation.table.pins import ROUND_OFF
from validation.targets import ROOT

PAGE = ROOT / "docs/theory/validation.md"
HEADING = """\
# Validation

`make validation` writes this page and [validation.csv](validation.csv). It compares quakesweep's results with those of
five theses, in their units. It needs the accelerograms in the folder that `QUAKESWEEP_SHARED` names.

Each cell gives the targets that hold within their tolerance, and the number of targets.

| Class | What is computed | Printed | Corrected | Not printed |
|---|---|---|---|---|
{classes}

- **Printed** targets are the thesis' own values.
- **Corrected** targets replace a printed value that is wrong or coarsely rounded. A note gives it, with the reason.
- **Not printed** targets were worked out from the thesis' inputs, without quakesweep.

The last two kinds were calculated for this project, so only the first is independent evidence.

## What counts as a target

- No target may hold for a result of zero. So modal masses that are no larger than their tolerance of 3 or 5 percentage
  points are left out, as are residual displacements of a few millimetres or less.
- A printed figure is scored once in a class. Some are in two classes: a base shear is computed from the printed modes
  (`formula`), and also from the building's model (`model`).
- Targets are not independent of each other. The lines of a calculation sheet follow from the lines above them, and the
  timber hybrid's `substitute` targets compare one mean with each of the thesis' four records.
- A miss must have a stated cause, which may be that the cause is not known.

## Pinned values

The CSV file pins every computed value, for misses and hits alike. `tests/validation/test_theses.py` computes them all
again, and fails if one has moved by more than round-off. Without `QUAKESWEEP_SHARED`, it skips the modules that need
the accelerograms. A pin shows that a result has not changed, not that it is right.

| Class | Relative change allowed | Largest difference between code for SSE4.2 and for AVX-512, on one x86-64 machine |
|---|---|---|
| `formula`, `model`, `calibrated` | {static:.0e} | Under 1e-11 |
| `record`, `substitute` | {dynamic:.0e} | 4e-07 with matched records, and 6e-09 with others |

After a change that is meant to move results, pin them again:

```sh
make validation                                 # all modules, in about two minutes
.venv/bin/python -m validation isolation steel  # only these, as the column `module` names them
```

This prints each value that moved, by how much, and whether towards the published one. Other rows stay as they are. It
writes nothing if a target breaks a rule above. Then revise the figures that the notes and the case pages quote.

| Column of the CSV file | Holds |
|---|---|
| `case`, `quantity`, `source`, `class` | The building, the quantity and its unit, its place in the thesis, its class |
| `published`, `computed` | The value to reproduce, and quakesweep's |
| `tolerance`, `holds` | The difference allowed, as a fraction of `published`, and whether it is met |
| `origin`, `printed` | `printed`, `corrected` or `not printed`, and the value in the thesis, if it has one |
| `erratum`, `cause` | Why the thesis is corrected, and why the target is missed |
| `module` | The module of `validation/` that computes it |
"""
CLASSES = {
    "formula": "A [design procedure](../how-to/design.md), given the thesis' inputs",
    "model": "A result of the building's model that was not fitted, though it may rest on one that was",
    "calibrated": "A figure to which the model was fitted. **It validates nothing.**",
    "record": "A time history under the thesis' own accelerogram",
    "substitute": "A time history under another accelerogram. **Agreement may be chance.**",
}
ORIGINS = ("printed", "corrected", "not printed")


def score(targets):
    """Return how many of the targets hold, and of how many, such as '3 of 4'."""
    return f"{sum(each.holds for each in targets)} of {len(targets)}"


def page(targets):
    """Return the page's text, for targets that are in the order of their cases."""
    classes = "\n".join(_classes(targets))
    lines = [HEADING.format(classes=classes, static=ROUND_OFF["formula"], dynamic=ROUND_OFF["record"])]
    for case, its_own in groupby(targets, lambda each: each.case):
        lines += [f"## {case[0].upper()}{case[1:]}\n", *_rows(its_own), ""]
    return "\n".join(lines)


def _classes(targets):
    for kind, meaning in CLASSES.items():
        groups = [[each for each in targets if (each.kind, each.origin) == (kind, origin)] for origin in ORIGINS]
        yield f"| `{kind}` | {meaning} | {' | '.join(score(group) if group else 'none' for group in groups)} |"


def _rows(targets):
    yield from ("| Quantity | Source | Class | Target | Computed | Tolerance | Note |", "|---" * 7 + "|")
    for each in targets:
        numbers = f"{each.published:.6g} | {each.computed:.5g} | {100 * each.tolerance:.3g} %"
        yield f"| {each.quantity} | {each.source} | {each.kind} | {numbers} | {' '.join(_notes(each))} |"


def _notes(target):
    if target.origin == "corrected":
        yield f"**Corrected** from the printed {target.printed:g}."
    elif target.origin == "not printed":
        yield "**Not printed.**"
    if target.erratum:
        yield target.erratum
    if not target.holds:
        yield f"**Missed.** {target.cause}"
