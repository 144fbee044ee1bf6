"""Recomputes docs/theory/validation.csv and its page, and prints what moved: python -m validation [MODULE ...]"""

import argparse
import sys

from validation.table.guards import errors
from validation.table.page import PAGE, page
from validation.table.pins import changes, keeping_pins
from validation.table.rows import CSV, read_table, write_table
from validation.targets import NOT_SHARED, lacks_shared, modules, shared, targets_of


def require_runnable(chosen):
    """Exit before any analysis if one of the modules cannot be run."""
    if unknown := [module for module in chosen if module not in modules()]:
        sys.exit(f"There is no module {', '.join(unknown)}. Choose from: {', '.join(modules())}. Nothing was written.")
    if lacking := [module for module in chosen if lacks_shared(module)]:
        sys.exit(f"{NOT_SHARED}. Set it, or name modules other than {', '.join(lacking)}. Nothing was written.")
    if shared() and not shared().is_dir():
        sys.exit(f"QUAKESWEEP_SHARED names {shared()}, which is not a folder. Nothing was written.")


def repin(chosen, table_path, page_path):
    """Recompute the targets of the chosen modules, keep the rows of the others, and write the table and its page."""
    require_runnable(chosen)
    pinned = read_table(table_path) if table_path.exists() else []
    targets = []
    for module in modules():
        targets += targets_of(module) if module in chosen else [each for each in pinned if each.module == module]
    targets.sort(key=lambda each: each.case.casefold())
    print("\n".join(changes(pinned, targets)) or "Nothing has moved.")
    if found := errors(targets):
        sys.exit("\n".join(["Nothing was written, because of these targets:", *found]))
    write_table(table_path, keeping_pins(pinned, targets))
    page_path.write_text(page(read_table(table_path)), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("modules", nargs="*", metavar="MODULE", help="a module of validation/; by default, all")
    repin(parser.parse_args().modules or modules(), CSV, PAGE)
