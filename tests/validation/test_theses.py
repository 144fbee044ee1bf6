"""The targets of docs/theory/validation.md: their pinned values, and the rules that keep the table's counts honest."""

import math
import re
import runpy

import pytest
from validation.__main__ import repin
from validation.table.guards import errors
from validation.table.page import ORIGINS, PAGE, page, score
from validation.table.pins import changes
from validation.table.rows import CSV, read_table, write_table
from validation.targets import NOT_SHARED, ROOT, Target, corrects, lacks_shared, modules, targets_of

THESES = {
    "concrete frame": "marambio-2021",
    "Hucke": "munoz-2016",
    "industrial frame": "rojo-2023",
    "Lima": "chumpitaz-2017",
    "timber hybrid": "rubio-2020",
}
HIT = Target("Lima", "period (s)", "table 1", "model", 2.0, 2.1, 0.1, module="lima")
MISS = Target("Lima", "drift (%)", "table 2", "record", 1.0, 1.5, 0.2, cause="The damping differs.", module="lima")


@pytest.fixture(scope="module")
def table():
    return read_table(CSV)


@pytest.mark.slow
@pytest.mark.parametrize("module", modules())
def test_no_computed_value_has_moved(module, table):
    if lacks_shared(module):
        pytest.skip(NOT_SHARED)
    moved = changes([each for each in table if each.module == module], targets_of(module))
    assert not moved, "\n".join([f"If this is intended, run `python -m validation {module}`.", *moved])


def test_the_table_has_every_module_and_breaks_no_rule(table):
    assert {each.module for each in table} == set(modules())
    assert errors(table) == []


def test_the_page_shows_the_table(table):
    assert PAGE.read_text(encoding="utf-8") == page(table)


def test_the_readme_has_the_counts_of_the_table(table):
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    static = [each for each in table if each.kind in ("formula", "model")]
    printed, corrected, unprinted = ([each for each in static if each.origin == origin] for origin in ORIGINS)
    records = [each for each in table if each.kind == "record"]
    industrial_misses = sum(not each.holds for each in records if each.case == "industrial frame")
    phrases = [
        f"Of {len(printed)} comparisons with figures that five theses print",
        f"{sum(each.holds for each in printed)} are within their tolerance",
        f"{score(corrected)} with figures that we corrected",
        f"{score(unprinted)} with figures that no thesis prints",
        f"own records, {score(records)} are; {industrial_misses} of those misses",
    ]
    assert [phrase for phrase in phrases if f" {phrase}" not in readme] == []


@pytest.mark.parametrize("case", THESES)
def test_a_value_that_is_called_printed_occurs_in_its_thesis(case, table, shared):
    """Only significant digits are compared, since a thesis may use another unit. So short values prove little."""

    def digits(number):
        return re.sub(r"\D", "", number).strip("0")

    text = (shared / f"sources/{THESES[case]}.txt").read_text(encoding="utf-8")
    numbers = {digits(each) for each in re.findall(r"\d+(?:[.,]\d+)*", text)}
    printed = [each for each in table if each.case == case and each.is_printed]
    assert printed
    assert [each.quantity for each in printed if digits(repr(each.printed)) not in numbers] == []


@pytest.mark.parametrize(
    ("pinned", "computed", "message"),
    [
        (MISS, 6.0, "moved from 1.5 to 6 (+300 %), away from the published 1"),
        (MISS, 1.4, "moved from 1.5 to 1.4 (-6.67 %), towards the published 1"),
        (MISS, 1.50003, "moved from 1.5 to 1.50003 (+0.002 %), away from the published 1"),
        (MISS, math.nan, "moved from 1.5 to nan (+nan %), away from the published 1"),
        (HIT, 2.100000021, "moved from 2.1 to 2.10000002 (+1e-06 %), away from the published 2"),
    ],
)
def test_a_value_that_moves_is_reported_although_it_still_holds_or_misses(pinned, computed, message):
    assert changes([pinned], [pinned._replace(computed=computed)]) == [f"Lima, {pinned.quantity}: {message}"]


def test_round_off_is_not_reported():
    assert changes([HIT, MISS], [HIT._replace(computed=2.1 + 1e-11), MISS._replace(computed=1.5 + 1e-6)]) == []


def test_new_and_removed_targets_and_a_wider_tolerance_are_reported():
    assert changes([HIT], [MISS]) == ["Lima, drift (%): new, at 1.5 against 1", "Lima, period (s): removed"]
    assert changes([HIT], [HIT._replace(tolerance=0.3)]) == [
        "Lima, period (s): `tolerance` changed from '0.1' to '0.3'"
    ]


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        ([HIT._replace(tolerance=1)], "zero would pass"),
        ([MISS._replace(tolerance=4, computed=9)], "zero would pass"),
        ([HIT._replace(published=0, computed=0)], "zero would pass"),
        ([MISS._replace(computed=math.nan)], "the computed value is nan"),
        ([MISS._replace(cause="")], "no cause is given"),
        ([HIT._replace(cause="The mass differs.")], "it holds, but"),
        ([HIT._replace(misprint=3)], "no erratum says why"),
        ([HIT, MISS._replace(quantity=HIT.quantity)], "the same name"),
        ([HIT, HIT._replace(quantity="period in Y (s)", computed=1.9)], "the 2 of table 1 is also scored"),
        ([HIT, HIT._replace(quantity="longest period (s)", source="§3", published=2.04)], "the same result"),
    ],
)
def test_a_misleading_target_is_refused(targets, message):
    (error,) = errors(targets)
    assert message in error


def test_a_value_is_scored_no_more_often_than_its_table_prints_it():
    supports = [HIT._replace(quantity=name, source="table A8.3", published=26.4, computed=26.5) for name in "abc"]
    assert errors(supports[:2]) == []
    assert len(errors(supports)) == 1


def test_the_file_keeps_printed_corrected_and_unprinted_values_apart(tmp_path):
    targets = [MISS, HIT._replace(**corrects(20, "A point is lost.")), HIT._replace(is_printed=False)]
    write_table(tmp_path / "table.csv", targets)
    assert (tmp_path / "table.csv").read_text(encoding="utf-8").splitlines() == [
        "case,quantity,source,class,published,computed,tolerance,holds,origin,printed,erratum,cause,module",
        "Lima,drift (%),table 2,record,1,1.5,0.2,no,printed,1,,The damping differs.,lima",
        "Lima,period (s),table 1,model,2,2.1,0.1,yes,corrected,20,A point is lost.,,lima",
        "Lima,period (s),table 1,model,2,2.1,0.1,yes,not printed,,,,lima",
    ]
    assert read_table(tmp_path / "table.csv") == targets


def test_pinning_one_module_again_rewrites_only_what_moved_in_it(table, tmp_path, capsys):
    moved, rounded, *_ = (at for at, each in enumerate(table) if each.module == "checks")
    elsewhere = next(at for at, each in enumerate(table) if each.module == "steel")
    stale = list(table)
    for at, factor in (moved, 1.001), (rounded, 1 + 1e-10), (elsewhere, 1.0001):
        stale[at] = table[at]._replace(computed=factor * table[at].computed)
    paths = tmp_path / "table.csv", tmp_path / "page.md"
    write_table(paths[0], stale)
    stale = read_table(paths[0])

    repin(["checks"], *paths)

    (line,) = capsys.readouterr().out.splitlines()
    assert f"{table[moved].quantity}: moved from" in line
    written = read_table(paths[0])
    assert [at for at, each in enumerate(written) if each != stale[at]] == [moved]
    assert written[moved].computed == pytest.approx(table[moved].computed, rel=1e-9)
    assert paths[1].read_text(encoding="utf-8") == page(written)


def test_a_table_that_breaks_a_rule_is_not_written(tmp_path):
    write_table(tmp_path / "table.csv", [HIT._replace(tolerance=1)])
    with pytest.raises(SystemExit, match="zero would pass"):
        repin(["checks"], tmp_path / "table.csv", tmp_path / "page.md")
    assert len(read_table(tmp_path / "table.csv")) == 1
    assert not (tmp_path / "page.md").exists()


@pytest.mark.filterwarnings("ignore:'validation.__main__' found in sys.modules")
@pytest.mark.parametrize(("words", "message"), [([], f"{NOT_SHARED}.*hucke_records"), (["stel"], "no module stel")])
def test_the_command_writes_nothing_if_it_cannot_run_a_module(words, message, monkeypatch):
    monkeypatch.delenv("QUAKESWEEP_SHARED", raising=False)
    monkeypatch.setattr("sys.argv", ["validation", *words])
    written = CSV.stat().st_mtime_ns
    with pytest.raises(SystemExit, match=message):
        runpy.run_module("validation", run_name="__main__")
    assert CSV.stat().st_mtime_ns == written
