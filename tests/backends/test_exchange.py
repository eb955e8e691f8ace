import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import cirq
import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import qasm2, qasm3, qpy
from qiskit.quantum_info import Statevector

from lackwalk import Search, search_circuit
from lackwalk.backends import Record, decode, decode_export, export, read_counts
from lackwalk.reference import success_probability
from tests.support.encodings import BINARY
from tests.support.problems import DATA

SEARCH = Search(12, 3, [1, 7])
PROBLEM = "--n1 3 --n2 4 --marked-x 1"
COUNTS = {"010": 70, "000": 10, "101": 15, "110": 5}


def load(path, format):
    if format == "qpy":
        with open(path, "rb") as file:
            return qpy.load(file)[0]
    return {"qasm2": qasm2, "qasm3": qasm3}[format].load(path)


def probabilities(circuit):
    return Statevector(circuit.remove_final_measurements(inplace=False)).probabilities()


@pytest.mark.parametrize("encoding", BINARY)
@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qpy"])
def test_an_export_loads_with_the_same_distribution(format, encoding):
    export(SEARCH, "out", 2, format=format, encoding=encoding, ancillas=1)
    loaded, original = load("out", format), search_circuit(SEARCH, 2, encoding=encoding, ancillas=1)
    np.testing.assert_allclose(probabilities(loaded), probabilities(original), atol=1e-11)
    assert loaded.count_ops()["measure"] == original.num_clbits
    assert b"outcome[0]" in Path("out").read_bytes()


@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qpy"])
def test_an_export_keeps_tiny_angles(format):
    search = Search(10**12, 10**12, [0])
    export(search, "out", 20, format=format, encoding="reduced")
    success = probabilities(load("out", format))[[0b100, 0b110]].sum()
    assert success == pytest.approx(success_probability(search, 20), rel=1e-4, abs=0)


def test_qpy_loads_without_lackwalk():
    export(SEARCH, "search.qpy")
    script = (
        "import sys; sys.modules['lackwalk'] = None; from qiskit import qpy;"
        "assert qpy.load(open('search.qpy', 'rb'))[0].metadata['encoding'] == 'folded'"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("format", ["qasm2", "qasm3"])
def test_cirq_runs_an_export_and_its_counts_decode(format):
    written = export(SEARCH, "out", format=format)
    shots = cirq.Simulator(seed=1).run(circuit_from_qasm(Path("out").read_text()), repetitions=4000)
    bits = np.hstack([shots.measurements[f"outcome_{i}"] for i in range(written.num_clbits)])
    result = decode(written, Counter("".join(map(str, row)) for row in bits), reverse_bits=True)
    assert result.success_probability == pytest.approx(result.reference_probability, abs=0.025)
    assert [outcome.index for outcome, _ in result.found] == [1, 7]


@pytest.mark.parametrize(
    "text_encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
)
@pytest.mark.parametrize(
    ("spell", "option"),
    [
        (str, ""),
        (" ".join, ""),
        (lambda k: hex(int(k, 2)), ""),
        (lambda k: k[::-1], "--reverse-bits"),
    ],
)
def test_counts_are_read_however_they_were_saved(cli, spell, option, text_encoding):
    Path("c.json").write_text(
        json.dumps({spell(k): v for k, v in COUNTS.items()}), encoding=text_encoding
    )
    result = cli(f"decode {PROBLEM} c.json --json {option}").json
    assert result["counts"] == {"x1": 70, "unmarked Y": 15, "x0": 10}
    assert (result["success_probability"], result["invalid_shots"], result["shots"]) == (
        0.7,
        5,
        100,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"01": 5}', "2 bits wide"),
        ('{"0xff": 5}', "8 bits wide"),
        ('{"012": 5}', "neither"),
        ('{"010": 0.5}', "whole number"),
        ('{"010": -1}', "whole number"),
        ('{"010": true}', "whole number"),
        ('{"010": 1, "010": 2}', "twice"),
        ("{}", "no shots"),
        ('[{"010": 1}, {"010": 2}]', "2 circuits"),
        ('{"10": 5, "1": 2}', "--keys"),
        ('{"010": 5, "2": 2}', "others are decimal"),
        ('{"010": 0.5, "000": 0.5}', "--shots"),
        ('{"results": [{}]}', "'data' is missing"),
        ("Counter(open('made', 'w'))", "not JSON"),
        ("bits,count\n010,many", "line 2"),
        ('{"010": ', "not JSON"),
    ],
)
def test_bad_counts_name_the_cause(cli, text, cause):
    Path("c.json").write_text(text)
    cli(f"decode {PROBLEM} c.json").refused(cause)
    assert not Path("made").exists()


def test_counts_can_come_through_a_pipe(cli):
    reading, writing = os.pipe()
    os.write(writing, json.dumps(COUNTS).encode())
    os.close(writing)
    assert cli(f"decode {PROBLEM} /dev/fd/{reading} --json").json["shots"] == 100
    os.close(reading)


def test_the_library_reads_counts_from_a_providers_wrapper():
    Path("c.json").write_text(json.dumps({"shots": 100, "counts": COUNTS}))
    assert read_counts("c.json") == COUNTS


@pytest.mark.parametrize("command", ["fetch", "decode"])
def test_a_version_1_record_opens_whole(cli, command):
    stored = json.loads((DATA / "record-v1.json").read_text())
    shutil.copy(DATA / "record-v1.json", "job.json")
    assert (Record.load("job.json").to_dict() | {"version": 1}).items() >= stored.items()
    result = cli(f"{command} job.json --json").json
    assert result["success_probability"] == stored["counts"][-1]["010"] / 1000
    assert len(result["curve"]) == 3


def test_a_version_2_record_opens_whole(cli):
    stored = json.loads((DATA / "record-v2.json").read_text())
    assert Record.load(DATA / "record-v2.json").to_dict() == stored
    result = cli("decode --json", DATA / "record-v2.json").json
    assert result["success_probability"] == stored["counts"][-1]["01"] / 200


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 3}, "newer"),
        ({"problem": {**Search(4, 4, [1]).to_dict(), "colour": 1}}, "unknown key 'colour'"),
        ({"version": "one"}, "damaged"),
        ({"format": "other"}, "not a lackwalk job record"),
        ({"problem": {"n1": 4, "n2": 4}}, "problem lacks"),
        ({"shots": "many"}, "shots has the wrong type"),
        ({"steps": []}, "steps"),
        ({"bit_layout": ["side[0]"]}, "bit layout"),
        ({"counts": [{"1": 1}] * 3}, "1 bits wide"),
        ({"counts": [1, 2, 3]}, "damaged"),
        ({"steps": [0, 2, 1]}, "steps must be one count"),
        ({"steps": [0, 1]}, "do not match its steps"),
        ({"counts": [{"010": 5}]}, "counts do not match its circuits"),
        ({"counts": [{}, {}, {}]}, "no shots"),
    ],
)
def test_a_damaged_or_newer_record_is_named_and_left_alone(cli, change, cause):
    text = json.dumps(json.loads((DATA / "record-v1.json").read_text()) | change)
    Path("job.json").write_text(text)
    cli("fetch job.json").refused(cause)
    assert Path("job.json").read_text() == text


@pytest.mark.parametrize("format", ["qasm2", "qpy"])
def test_an_export_with_a_damaged_header_decodes_nothing(format):
    export(Search(3, 4, [1]), "out", 2, format=format)
    assert decode_export("out", COUNTS, reverse_bits=False).successes == 70
    whole = Path("out").read_bytes()
    Path("out").write_bytes(
        whole[:30] if format == "qpy" else whole.replace(b"side[0]", b"loop[0]", 1)
    )
    with pytest.raises(ValueError, match="as QPY" if format == "qpy" else "bits do not belong"):
        decode_export("out", COUNTS)
