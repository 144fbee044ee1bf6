"""Reads and writes docs/theory/validation.csv, which has one target in each row."""

import csv

from validation.targets import ROOT, Target

CSV = ROOT / "docs/theory/validation.csv"


def row(target):
    """Return the cells of a target, by column. The computed value has enough digits to serve as its pin."""
    return {
        "case": target.case,
        "quantity": target.quantity,
        "source": target.source,
        "class": target.kind,
        "published": f"{target.published:.12g}",
        "computed": f"{target.computed:.12g}",
        "tolerance": f"{target.tolerance:.6g}",
        "holds": "yes" if target.holds else "no",
        "origin": target.origin,
        "printed": "" if target.printed is None else f"{target.printed:.12g}",
        "erratum": target.erratum,
        "cause": target.cause,
        "module": target.module,
    }


def _target(cells):
    return Target(
        *(cells[column] for column in ("case", "quantity", "source", "class")),
        *(float(cells[column]) for column in ("published", "computed", "tolerance")),
        erratum=cells["erratum"],
        cause=cells["cause"],
        misprint=float(cells["printed"]) if cells["origin"] == "corrected" else None,
        is_printed=cells["origin"] != "not printed",
        module=cells["module"],
    )


def read_table(path):
    """Return the targets in a CSV file, with their pinned values as the computed ones."""
    with path.open(encoding="utf-8", newline="") as file:
        return [_target(cells) for cells in csv.DictReader(file)]


def write_table(path, targets):
    """Write the targets to a CSV file."""
    rows = [row(each) for each in targets]
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        table.writeheader()
        table.writerows(rows)
