"""Every field of every problem survives each kind of file that holds one."""

import json
import shutil
from dataclasses import fields, replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lackwalk import ContinuousWalk, GraphSearch
from lackwalk.backends import Record, decode_export, export
from lackwalk.encodings import encode
from lackwalk.study import sweep
from tests.support.problems import DATA, graph_searches, searches, varied_walks

PROBLEMS = st.one_of(searches(largest=4), graph_searches(), varied_walks(), varied_walks())


def assert_same(found, search):
    assert found == search and hash(found) == hash(search)
    for entry in (entry for entry in fields(search) if entry.init):
        assert getattr(found, entry.name) == getattr(search, entry.name), entry.name


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(PROBLEMS)
def test_every_field_survives_a_record_an_export_and_a_copy(search):
    encoding = encode(search)
    counts = {"0" * len(encoding.bit_layout): 1}
    export(search, "search.qasm", 1, encoding=encoding.name)
    assert_same(decode_export("search.qasm", counts).search, search)

    record = Record.load(DATA / "record-v2.json")
    task = replace(record.tasks[0], circuits=[0])
    changes = {
        "problem": search.to_dict(),
        "encoding": encoding.name,
        "bit_layout": encoding.bit_layout,
    }
    replace(record, steps=[1], tasks=[task], counts=[counts], **changes).save("job.json")
    assert_same(Record.load("job.json").result().search, search)
    assert_same(replace(search), search)


@pytest.mark.parametrize(
    "change",
    [
        {"graph": "cycle:5"},
        {"marked": [2]},
        {"weights": 0.3},
        {"start": "stationary"},
        {"negate": "loops"},
        {"start_at": 1},
        {"shift": "moving"},
        {"coin_state": (1, 0)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_sweep_file_belongs_to_every_field(change):
    search = GraphSearch("cycle:4", [1], 0.5)
    other = replace(search, **change)
    assert other != search
    sweep(other, factor=[1], path="grid.csv")
    assert sweep(other, factor=[1], path="grid.csv").resumed == 1
    with pytest.raises(ValueError, match="left as it is"):
        sweep(search, factor=[1], path="grid.csv")


def test_a_stored_problem_has_only_the_keys_that_it_uses():
    assert [*GraphSearch("cycle:4", [1], coin="grover", shift="flip-flop").to_dict()] == [
        "graph",
        "marked",
        "weights",
        "start",
    ]
    assert (
        json.dumps(GraphSearch("cycle:4", coin_state=(0, 1j)).to_dict()["coin_state"])
        == '[0.0, "1j"]'
    )


def test_stored_continuous_walks_and_detected_errors_open():
    result = Record.load(DATA / "record-v2-continuous.json").result()
    assert (result.search.gamma, result.search.time, result.search.slices) == (0.42396, 3.446396, 3)
    assert (result.success_probability, result.detection.kept_share) == (0.82, 0.92)
    assert result.detection.kept_success_probability == pytest.approx(78 / 92)
    decoded = decode_export(DATA / "export-continuous.qasm", {"101": 3, "001": 1})
    assert (decoded.search.start_at, decoded.steps, decoded.success_probability) == (1, 2, 0.75)


def test_the_stored_scan_packed_export_and_sweep_of_gamma_open():
    points = Record.load(DATA / "record-v2-scan.json").result().points
    assert [(values, result.success_probability) for values, result in points] == [
        ({"l1": 0}, 0.32),
        ({"l1": 0.5}, 0.45),
    ]
    # The mark has the values 0 to 3, and the two ends have 4 to 5 and 6 to 7.
    decoded = decode_export(DATA / "export-packed.qasm", {"010": 2, "101": 1, "110": 1})
    assert decoded.vertex_probabilities().tolist() == [0.25, 0.5, 0.25]
    path = shutil.copy(DATA / "sweep-v1-gamma.csv", ".")
    sweep(ContinuousWalk("complete:16", [3]), gamma="0.03:0.1:3", path=path)
    assert Path(path).read_bytes() == (DATA / "sweep-v1-gamma.csv").read_bytes()
