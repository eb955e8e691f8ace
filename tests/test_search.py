import dataclasses
import itertools
import pickle

import numpy as np
import pytest

import lackwalk
from lackwalk import Search


@pytest.mark.parametrize(
    ("search", "weights"),
    [
        (Search(1000, 800, [5, 321, 870]), (1.2, 0)),
        (Search(800, 1000, marked_y=[5, 321, 870]), (0, 1.2)),
        (Search(5, 3, [1], [2]), (0, 0)),
        (Search(5, 3), (0, 0)),
        (Search(4, 4, [1], l2=3), (0.5, 3)),
    ],
)
def test_weights_left_out_are_the_papers(search, weights):
    assert search.weights == weights


@pytest.mark.parametrize(
    "marks",
    [
        "0-2",
        "2, 1 0",
        "[0, 1, 2]",
        "0 - 2",
        "0;1;2;2",
        range(3),
        np.arange(3),
        {0, 1.0, np.int8(2)},
    ],
)
def test_marks_are_read_as_people_write_them(marks):
    assert Search(5, 3, marks).marked_x == (0, 1, 2)


def test_numbers_and_choices_are_read_as_people_write_them():
    typed = Search("1e6", "1_000", np.int64(7), l1=np.float32(0.5), l2="1e-3", start="STATIONARY")
    assert typed == Search(10**6, 1000, [7], l1=0.5, l2=0.001, start="stationary")
    assert Search(1e6, 2**40).n1 == 10**6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n1": 0}, "n1: must be at least 1"),
        ({"n2": 2**40 + 1}, r"n2: must be at most 2\*\*40"),
        ({"n1": "1e999999999"}, "n1: must be at most"),
        ({"n1": 2.5}, "whole number"),
        ({"n1": "1,000"}, "without commas: 1000"),
        ({"l1": -1}, "l1: must be finite"),
        ({"l2": float("nan")}, "l2: must be finite"),
        ({"l1": "1e999"}, "l1: must be finite"),
        ({"l1": "1,2"}, "with a point: 1.2"),
        ({"n1": "4,5"}, "one number, not a list"),
        ({"marked_x": [10**9]}, "out of range"),
        ({"marked_y": "-1"}, "out of range"),
        ({"marked_x": "5-2"}, "backwards"),
        ({"marked_x": "1,000"}, "ambiguous"),
        ({"marked_x": range(10**9)}, "more than 100,000"),
        ({"marked_x": itertools.repeat(1)}, "more than 100,000"),
        ({"marked_x": range(60_000), "marked_y": range(60_000)}, "more than 100,000"),
        ({"start": "random"}, "uniform, stationary"),
    ],
)
def test_bad_values_name_the_argument_and_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Search(**{"n1": 10**9, "n2": 10**9, **arguments})


@pytest.mark.parametrize(
    "arguments",
    [
        {"n1": True},
        {"n1": None},
        {"l1": 1j},
        {"marked_x": [True]},
        {"marked_x": None},
        {"start": 1},
    ],
)
def test_bad_types_are_type_errors(arguments):
    with pytest.raises(TypeError, match=next(iter(arguments))):
        Search(**{"n1": 4, "n2": 4, **arguments})


def test_a_search_is_a_frozen_value():
    search = Search(5, 3, [1], [2], 0.5, 2, "stationary")
    assert {search} == {pickle.loads(pickle.dumps(search)), Search(**search.to_dict())}
    with pytest.raises(dataclasses.FrozenInstanceError):
        search.n1 = 6


def test_values_show_themselves_as_tables_in_jupyter():
    search = Search(4, 4, [1])
    for value in (
        search,
        lackwalk.Walk(search),
        lackwalk.plan(search),
        lackwalk.cost(search),
        lackwalk.run(search),
    ):
        assert value._repr_html_().startswith("<table><tr>")
    assert value.figure()._repr_png_().startswith(b"\x89PNG")
    assert "0.905004" in value._repr_html_()
    assert "&lt;b&gt;" in dataclasses.replace(value, notes=["<b>"])._repr_html_()
