"""The verdict claims what the comparison supports, and no more."""

import numpy as np
import pytest
import xarray as xr

import quakesweep
from constructed import capacities, hazard, results
from quakesweep.report import formatting
from quakesweep.report.definitions import limit_state_text
from quakesweep.report.language import in_language

ONE = capacities(1)


def said(variants, **options):
    return quakesweep.verdict(results(variants, **options))


def test_a_clear_winner_is_set_against_every_other():
    words = said({"old": 0.5 * ONE, "weak": 0.25 * ONE, "good": 2 * ONE, "fair": ONE})
    assert words.startswith("good is best for damage.")
    assert "good is 2.00 (2.00 to 2.00) times that of fair, and is higher in >99 % of bootstrap samples" in words
    assert "good is better than old, by a ratio of 4.0" in words
    assert "Worse than old: weak." in words


def test_states_that_disagree_say_so():
    words = said({"a": capacities(0.2, 2), "b": capacities(0.5, 1)})
    assert words.startswith("The limit states disagree. b is best for damage. a is best for collapse.")
    assert said({"a": capacities(0.6, 2), "b": capacities(0.3, 1)}).startswith("a is best for every limit state.")


def test_an_open_state_is_no_disagreement():
    words = said({"a": capacities(0.2, 1.05), "b": capacities(0.5, 1, order=1)})
    assert words.startswith("b is best for damage. The comparison does not show which is best for collapse.")


def test_a_small_difference_asks_for_records_and_a_tiny_one_does_not():
    found = results({"a": ONE, "b": capacities(1.1, order=1)})
    needed = float(found["comparison"].records_needed[1, 0, 0])
    expected = f"between b and a is not statistically significant. About {float(f'{needed:.2g}'):g} more records"
    assert expected in quakesweep.verdict(found)
    words = said({"a": ONE, "b": capacities(1.005, order=1)})
    assert "over 1000 more records" in words
    assert ". About " not in words


def test_a_pair_with_no_interval_is_not_called_insignificant():
    few = ONE[:3]
    words = said({"a": few, "b": 2 * few, "c": 4 * few})
    assert "The comparison of c with b is inconclusive: it has no confidence interval." in words
    assert "(no interval): inconclusive." in words
    assert "statistically significant" not in words


def test_the_runner_up_being_beaten_does_not_make_a_winner():
    words = said({"steady": 0.97 * ONE, "top": ONE, "wild": capacities(0.95, order=1)})
    assert "between top and wild is not statistically significant" in words
    assert "top is best" not in words


def test_failed_runs_that_could_reverse_it_leave_it_open():
    words = said({"a": ONE, "b": 1.3 * ONE}, failed={"b": [2, 9, 10, 17]})
    assert "comparison of b with a is inconclusive, because failed runs could reverse it" in words
    assert "b is best" not in words


def test_with_no_curve_there_is_a_bound_and_no_ratio():
    words = said({"a": ONE, "b": 100 * ONE}, hazard=hazard())
    assert words.startswith("b is best")
    assert "No fragility curve could be fitted for b: its median capacity is above 8.00 g" in words
    assert "below 0.0028 % for b" in words
    assert "times that of" not in words


def test_families_are_compared_and_their_ties_counted():
    isolated = {f"isolated ({at})": capacities(2 + at / 100, order=at) for at in range(6)}
    words = said({"old": 0.3 * ONE, "braced (1)": 0.5 * ONE, "braced (2)": ONE, **isolated})
    assert words.startswith("The family isolated is best for damage.")
    assert "times that of braced (2)" in words
    assert "(5) is not shown to be better than 5 of the other 8 designs: isolated (5 of 6 variants)." in words


@pytest.mark.parametrize(("lower", "holds"), [(1.5, True), (0.9, False)])
def test_a_bound_is_never_crowned_and_may_upset_the_finding(lower, holds):
    words = said({"a": ONE, "b": 2 * ONE, "b (lower bound)": lower * ONE, "b (upper bound)": 3 * ONE})
    lead = words.splitlines()[0]
    assert lead.startswith("b is best for damage.")
    assert ("not shown to hold" not in lead) == ("This holds at the upper and lower" in words) == holds
    assert ("b (lower bound) against a: worse" in words) != holds


def test_a_winner_with_no_bounds_is_not_said_to_hold_at_them():
    words = said({"a": ONE, "a (lower bound)": 0.8 * ONE, "a (upper bound)": 1.2 * ONE, "b": 2 * ONE})
    assert "This holds against the others' property bounds too, but b has none." in words
    assert "This holds at the upper and lower" not in words


def test_one_design_is_not_compared_with_its_own_bounds():
    words = said({"b": ONE, "b (lower bound)": 0.5 * ONE, "b (upper bound)": 2 * ONE})
    assert words.startswith("There is one design, so nothing to compare.")
    assert "The median capacity of b is 1.01 g" in words


@pytest.mark.parametrize(
    ("nominal", "bound", "expected"),
    [
        (
            (0.8, 0.7, 0.9),
            (0.9, 0.8, 0.95),
            "records confirm it: for damage, b (lower bound), the ratio to the target is 0.90",
        ),
        (
            (0.9, 0.8, 1.1),
            (0.8, 0.7, 0.9),
            "confirmation is inconclusive: for damage, the ratio to the target is 0.90 (0.80 to 1.10)",
        ),
        ((0.9, np.nan, np.nan), (0.8, 0.7, 0.9), "confirmation is inconclusive"),
        ((0.8, 0.7, 1.5), (1.2, 1.1, 1.3), "do NOT confirm it: for damage, b (lower bound)"),
        ((1.2, 1.2, 1.2), (0.8, 0.7, 0.9), "cannot confirm it: for damage, the ratio to the target is at most 1.20"),
    ],
)
def test_a_search_is_confirmed_only_by_the_whole_interval_at_every_bound(nominal, bound, expected):
    found, each = results({"a": ONE, "b": 2 * ONE, "b (lower bound)": 1.5 * ONE}), ("variant", "limit_state")
    checks = np.array([[np.nan] * 3, nominal, bound]).T[..., None]
    group = {f"held_out_ratio{end}": (each, it) for end, it in zip(("", "_lower", "_upper"), checks, strict=True)}
    group |= {"ratio": (each, [[1.4], [0.7], [0.9]]), "quantity": ("limit_state", ["median"])}
    group |= {"target": ("limit_state", [1.4]), "searched": ("variant", [1, 1, 1]), "winner": ("variant", [0, 1, 1])}
    found["optimisation"] = xr.Dataset(group, {"limit_state": ["damage"]})
    found["risk"] = xr.Dataset({"cost": ("variant", [1, 500, 500], {"units": "UF"})}, attrs={"illustrative": 1})
    none, winner, rest = quakesweep.verdict(found).split("\n\n", 2)
    assert none.startswith("None of the 1 designs of a")
    assert "meets the targets is b, at 500 UF" in winner
    assert expected in winner
    assert "unconservative for its winners. The costs are illustrative." in rest
    found["optimisation"]["held_out_is_marginal"] = xr.DataArray([[False], [True], [False]], dims=each)
    assert ("the confirmation is marginal" in quakesweep.verdict(found)) == (bound[2] <= 1)


def test_rounding_hides_neither_a_side_of_one_nor_a_small_chance():
    assert [formatting.ratio(each) for each in (0.998, 1.003, 1.2)] == ["0.998", "1.003", "1.20"]
    assert [formatting.percent(each) for each in (1e-9, 0.0123, 0.9999)] == ["<0.001 %", "1.2 %", ">99 %"]


def test_definitions_are_translated_but_not_the_users_parts():
    found = results({"a": ONE})
    stored = "peak drift 1 % or peak device force 20 kN in pin or peak in {x}"
    found["inputs"].dataset = found["inputs"].dataset.assign(definition=("limit_state", [stored]))
    assert limit_state_text(found, "damage") == stored
    with in_language("es"):
        assert limit_state_text(found, "damage") == (
            "deriva máxima 1 % o fuerza máxima del dispositivo 20 kN en pin or peak in {x}"
        )


def test_a_long_name_is_given_once_in_a_paragraph():
    long, other = "braced (brace_size 2, core_length 250 cm)", "braced (brace_size 1, core_length 250 cm)"
    paragraph = said({"old": ONE, long: 2 * ONE, other: 1.5 * ONE}).split("\n\n")[1]
    assert paragraph.count(long) == 1
    assert ". This braced design is better than every other" in paragraph
