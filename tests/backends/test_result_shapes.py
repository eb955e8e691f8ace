"""Every shape of result is made by its own SDK, from shots whose success is known."""

import base64
import json
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from ibm_quantum_schemas.executor.version_2_0.models import CompressedTensorModel
from qiskit import transpile
from qiskit.circuit import Parameter
from qiskit.primitives import (
    BitArray,
    DataBin,
    PrimitiveResult,
    SamplerPubResult,
    StatevectorSampler,
)
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import RuntimeEncoder

from lackwalk import Oracle, Search, search_circuit
from lackwalk.backends import decode, decode_export, export, read_counts
from tests.support.problems import DATA

SEARCH = Search(8, 8, [1])
DECODE = "decode --n1 8 --n2 8 --marked-x 1 result --json"
COUNTS = {"0010": 1800, "0001": 150, "1100": 50}
SHOTS = list(Counter(COUNTS).elements())
MIRRORED = {key[::-1]: n for key, n in COUNTS.items()}
ROWS = [[int(bit) for bit in reversed(shot)] for shot in SHOTS]
BRAKET = {"braketSchemaHeader": {"name": "braket.task_result.gate_model_task_result"}}
PRIMITIVE = PrimitiveResult([SamplerPubResult(DataBin(outcome=BitArray.from_samples(SHOTS, 4)))])


def tensor(array):
    return CompressedTensorModel.from_numpy(np.array(array, bool)).model_dump(mode="json")


TWIRLED = {
    "outcome": tensor([np.array(ROWS) ^ [1, 0, 0, 1]]),
    "measurement_flips.outcome": tensor([[[1, 0, 0, 1]]]),
}
NAMED = {
    "IBM's encoder": json.loads(json.dumps(PRIMITIVE, cls=RuntimeEncoder)),
    "IBM's download": {
        "results": [
            {"data": {"outcome": {"samples": [hex(int(s, 2)) for s in SHOTS], "num_bits": 4}}}
        ]
    },
    "IBM's executor": {"schema_version": "v2.0", "data": [{"results": TWIRLED}]},
    "Braket's counts": {**BRAKET, "measurementCounts": MIRRORED},
    "Braket's shots": {**BRAKET, "measurements": ROWS, "measuredQubits": [0, 2, 3, 4]},
    "Braket's probabilities": {
        **BRAKET,
        "measurementProbabilities": {key: n / 2000 for key, n in MIRRORED.items()},
        "taskMetadata": {"shots": 2000},
    },
    "Braket, every qubit": {
        **BRAKET,
        "measurements": [[row[0], 1, *row[1:]] for row in ROWS],
        "measuredQubits": [0, 1, 2, 3, 4],
    },
    "Braket, a device's qubits": {
        **BRAKET,
        "measurements": [row[::-1] for row in ROWS],
        "measuredQubits": [6, 7, 8, 9],
        "additionalMetadata": {
            "action": {"source": "".join(f"b[{i}] = measure ${9 - i};" for i in range(4))}
        },
    },
}
PLAIN = [
    json.dumps(SHOTS),
    json.dumps([int(shot, 2) for shot in SHOTS]),
    json.dumps({int(key, 2): n for key, n in COUNTS.items()}),
    json.dumps({"shots": 2000, "probabilities": {"2": 0.9, "1": 0.075, "12": 0.025}}),
    json.dumps({f"{n % 2} {key}": n for key, n in COUNTS.items()}),
    "\n".join(SHOTS),
    str(COUNTS),
    repr(Counter(COUNTS)),
    str({np.str_(key): np.int64(n) for key, n in COUNTS.items()}),
    "bitstring,count\r\n0010,1800\r\n0001,150\r\n1100,50\r\n",
    "sep=;\nRésultats\n\nbits;coups;\n'0010;1.800;\n;;\n'0001;150;\n'1100;50;",
    'count\tbits\n"1,800"\t0010\n150\t0001\n50\t1100',
]


@pytest.mark.parametrize("option", ["", "--reverse-bits"])
@pytest.mark.parametrize("shape", NAMED)
def test_a_file_that_names_its_format_is_read_in_its_order(cli, shape, option):
    Path("result").write_text(json.dumps(NAMED[shape]))
    result = cli(f"{DECODE} {option}").json
    assert (result["success_probability"], result["shots"], result["notes"]) == (0.9, 2000, [])
    assert decode(SEARCH, read_counts("result"), reverse_bits=bool(option)).successes == 1800


@pytest.mark.parametrize("text", PLAIN, ids=range(len(PLAIN)))
def test_plain_counts_in_any_spelling(cli, text):
    Path("result").write_text(text, encoding="cp1252")
    result = cli(DECODE).json
    (note,) = [note for note in result["notes"] if "second register" not in note]
    assert (result["success_probability"], result["shots"]) == (0.9, 2000) and "rightmost" in note


def test_probabilities_take_their_shots_from_the_option(cli):
    Path("result").write_text("outcome;probability\n2;0,9\n1;0,05\n12;0,05")
    assert cli(DECODE, "--shots", 20).json["counts"]["x1"] == 18


@pytest.mark.parametrize(("counts", "reverse"), [(MIRRORED, False), (COUNTS, True)])
def test_the_order_asked_for_is_kept(counts, reverse):
    assert decode(SEARCH, counts, reverse_bits=reverse).success_probability == 0


def test_qiskits_results_of_a_feed_forward_circuit(cli):
    search, simulator = Search(16, 16, [5]), AerSimulator(seed_simulator=1)
    circuit = transpile(search_circuit(search, 4, ancillas=2, feed_forward=True), simulator)
    result = simulator.run(circuit, shots=400).result()
    sampled = SamplerV2(seed=1).run([circuit], shots=400).result()
    assert " " in next(iter(result.get_counts()))
    stored = json.loads(json.dumps(result.to_dict(), default=str))
    for shape in (
        result,
        stored,
        result.get_counts(),
        sampled,
        sampled[0],
        sampled[0].data.outcome,
    ):
        decoded = decode(search, shape, 4)
        assert decoded.shots == 400
        assert decoded.success_probability == pytest.approx(decoded.reference_probability, abs=0.08)


@pytest.mark.parametrize("search", [Search(12, 3, [1, 7]), Search(2, 1, [0], l1=0)])
def test_braket_runs_its_export_and_the_result_decodes(search):
    export(search, "search.qasm", 3, format="braket", ancillas=1)
    result = LocalSimulator().run(Program(source=Path("search.qasm").read_text()), shots=4000)
    decoded = decode_export("search.qasm", result.result())
    assert decoded.success_probability == pytest.approx(decoded.reference_probability, abs=0.04)


@pytest.mark.parametrize("format", ["qasm2", "qasm3", "qpy", "braket"])
@pytest.mark.parametrize("marks", [[1], Oracle.from_formula("a & ~b & ~c")], ids=["list", "oracle"])
def test_an_export_gives_its_own_problem(cli, format, marks):
    written = export(Search(8, 8, marks, l1=0.6), "circuit", 5, format=format, ancillas=1)
    Path("result").write_text(json.dumps(COUNTS))
    result = cli("decode --circuit circuit result --json").json
    assert (result["l1"], result["steps"], result["qubits"]) == (0.6, 5, written.num_qubits)
    assert result["success_probability"] == 0.9


@pytest.mark.parametrize("ending", ["qasm", "qasm3", "qpy"])
def test_an_export_of_the_first_release_gives_its_problem(ending):
    result = decode_export(DATA / f"export-v1.{ending}", COUNTS)
    assert (result.search, result.steps, result.successes) == (SEARCH, 1, 1800)


def test_a_circuit_file_that_cannot_give_the_problem(cli):
    Path("result").write_text(json.dumps(COUNTS))
    Path("other.qasm").write_text("OPENQASM 2.0;")
    cli("decode --circuit other.qasm result").refused("--circuit", "lacks the header")
    shutil.copy(DATA / "export-v1.qasm", "old.qasm")
    cli("decode --circuit old.qasm result --steps 2").refused("--circuit", "leave them out")


def test_a_table_may_name_further_columns_but_not_lose_its_counts(cli):
    line = "decode --n1 8 --n2 8 --marked-x 1 table.csv"
    Path("table.csv").write_text("outcome,count,remark\n0010,18,the mark\n0001,2,\n")
    assert cli(f"{line} --json").json["success_probability"] == 0.9
    Path("table.csv").write_text("outcome,count\n0010,\n0001,\n")
    cli(line).refused("line 2")


def test_ibms_uncompressed_tensors_are_read():
    packed = np.packbits(np.array([ROWS], bool).ravel(), bitorder="little")
    outcome = {"dtype": "bool", "shape": [1, 2000, 4], "data": base64.b64encode(packed).decode()}
    result = {"schema_version": "v0.1", "data": [{"results": {"outcome": outcome}}]}
    assert decode(SEARCH, result).successes == 1800


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ({(0, 1, 0, 0): 5, "0010": 5}, "some of its keys are tuples"),
        ([[0, 2, 0, 0]], "only 0 and 1"),
        ({"__type__": "QuantumCircuit", "__value__": ""}, "holds no shots"),
        (BRAKET, "holds no measurements"),
        (
            DataBin(a=BitArray.from_samples(SHOTS, 4), b=BitArray.from_samples(SHOTS, 4)),
            "2 registers",
        ),
        ({"counts": 7}, "not int"),
    ],
    ids=range(6),
)
def test_a_result_that_holds_no_clear_shots_is_refused(result, cause):
    with pytest.raises(ValueError, match=cause):
        decode(SEARCH, result)


def test_one_register_of_any_name_is_the_outcome():
    assert decode(SEARCH, DataBin(meas=BitArray.from_samples(SHOTS, 4))).successes == 1800


def test_the_shots_of_a_scan_are_never_added_up():
    weight = Parameter("l")
    circuit = search_circuit(Search(4, 4, [2], l1=weight), 3)
    result = StatevectorSampler(seed=1).run([(circuit, [[0.0], [0.5]], 200)]).result()
    samples = {"samples": [["0x4", "0x0"], ["0x4", "0x4"]], "num_bits": 3}
    for whole in (result, result[0].data.outcome, {"results": [{"data": {"outcome": samples}}]}):
        with pytest.raises(
            ValueError, match=r"2 circuits or sets of parameter values.*outcome\[i\]"
        ):
            decode(Search(4, 4, [2]), whole, 3)
    assert decode(Search(4, 4, [2]), result[0].data.outcome[1], 3).shots == 200


@pytest.mark.parametrize(
    "counts",
    [
        {"0": 50, "2": 30, "8": 100, "9": 20, "10": 800},  # Qubit 1 is not measured.
        {"[0, 0, 1]": 900, "[1, 0, 0]": 100},
        {"histogram": {"registers": {"output_all": {"0001": 900, "1000": 100}}}},
        {
            "DataFormat": "microsoft.quantum-results.v2",
            "Results": [
                {
                    "Histogram": [
                        {"Outcome": [0, 0, 1], "Display": "[0, 0, 1]", "Count": 9},
                        {"Outcome": [1, 0, 0], "Display": "[1, 0, 0]", "Count": 1},
                    ]
                }
            ],
        },
    ],
)
def test_keys_of_ionq_and_azure(counts):
    result = decode(Search(4, 4, [2]), counts)
    assert result.success_probability == 0.9
