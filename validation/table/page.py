"""Makes the text of docs/theory/validation.md from the targets."""

from itertools import groupby

from validation.table.pins import ROUND_OFF
from validation.targets import ROOT

PAGE = ROOT / "docs/theory/validation.md"
HEADING = """\
# Validation

This page compares quakesweep's results with those of five theses, in the units of each thesis. Each value that is
compared is called a target. A target is met if the computed value is within its tolerance, and is missed otherwise.
[validation.csv](validation.csv) has the same data.

Each cell of the summary gives the number of targets that are met, and the total number.

| Class | What is computed | Printed | Corrected | Not printed |
|---|---|---|---|---|
{classes}

- **Printed** targets are the values in the thesis.
- **Corrected** targets replace a printed value that is wrong or coarsely rounded. A note gives the printed value and
  the reason.
- **Not printed** targets were calculated from the thesis' inputs, without quakesweep.

The last two kinds were calculated for this project, so only the printed targets are independent evidence.

## What counts as a target

- A target must not be met by a result of zero. So modal masses that are no larger than their tolerance of 3 or 5
  percentage points are left out, and so are residual displacements of a few millimetres or less.
- A printed value is counted only once in each class. Some are in two classes. For example, a base shear is computed
  from the printed modes (`formula`), and also from the model of the building (`model`).
- Targets are not independent of each other. Each line of a calculation sheet follows from the lines above it, and the
  timber hybrid's `substitute` targets compare one mean with each of the thesis' four records.
- Every missed target must have a stated cause, or a statement that the cause is not known.

## Regression test and regenerating this page

The CSV file stores (pins) every computed value, whether its target is met or missed. `tests/validation/test_theses.py`
computes them all again, and fails if any has changed by more than round-off error. This shows that a result has not
changed, not that it is correct.

Some targets need the accelerograms in the folder that `QUAKESWEEP_SHARED` names. Without that variable, the test skips
their modules, and `make validation` does not run.

| Class | Relative change allowed | Largest difference between code for SSE4.2 and for AVX-512, on one x86-64 machine |
|---|---|---|
| `formula`, `model`, `calibrated` | {static:.0e} | Under 1e-11 |
| `record`, `substitute` | {dynamic:.0e} | 4e-07 with spectrum-matched records, and 6e-09 with others |

After a change that is meant to alter results, write this page and the CSV file again:

```sh
make validation                                 # all modules
.venv/bin/python -m validation isolation steel  # only these, as the column `module` names them
```

The command prints each value that changed, by how much, and whether it moved towards the published value. The other
rows are kept. It writes nothing if a target breaks one of the rules above. Afterwards, update the numbers that the
notes and the case studies quote.

| Column of the CSV file | Meaning |
|---|---|
| `case`, `quantity`, `source`, `class` | The building, the quantity and its unit, its place in the thesis, its class |
| `published`, `computed` | The value to reproduce, and quakesweep's value |
| `tolerance`, `holds` | The difference allowed, as a fraction of `published`, and whether the target is met |
| `origin`, `printed` | `printed`, `corrected` or `not printed`, and the value in the thesis, if it has one |
| `erratum`, `cause` | Why the printed value is corrected, and why the target is missed |
| `module` | The module of `validation/` that computes the target |
"""
CLASSES = {
    "formula": "A [design procedure](../how-to/design.md), with the thesis' inputs",
    "model": "A result of the building's model that was not calibrated, although it may depend on one that was",
    "calibrated": "A value to which the model was calibrated. **Agreement is not evidence of validity.**",
    "record": "A time history under the thesis' own accelerogram",
    "substitute": "A time history under a different accelerogram. **Agreement may be due to chance.**",
}
ORIGINS = ("printed", "corrected", "not printed")


def score(targets):
    """Return the number of targets that are met and their total, such as '3 of 4'."""
    return f"{sum(each.holds for each in targets)} of {len(targets)}"


def page(targets):
    """Return the page's text, for targets that are in the order of their cases."""
    classes = "\n".join(_classes(targets))
    lines = [HEADING.format(classes=classes, static=ROUND_OFF["formula"], dynamic=ROUND_OFF["record"])]
    for case, its_own in groupby(targets, lambda each: each.case):
        link = f"The [case study](cases/{case.lower().replace(' ', '-')}.md) describes the model and its assumptions.\n"
        lines += [f"## {case[0].upper()}{case[1:]}\n", link, *_rows(its_own), ""]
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
