"""A folder of right, wrong and broken files, marked with one command."""

import csv
import json
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, qpy, transpile

from lackwalk import Search, Walk
from lackwalk.validate import check_block, check_files

SEARCH = Search(4, 2, [1])


def coin(encoding, ancillas=0):
    gates = Walk(SEARCH, encoding=encoding, ancillas=ancillas).coin.definition
    return transpile(
        gates, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )


def as_qpy(circuit, name):
    with open(name, "wb") as file:
        qpy.dump(circuit, file)


def test_each_file_gets_its_own_row_in_the_order_given(cli):
    wrong, turned = coin("edge"), coin("edge")
    wrong.z(0)
    turned.global_phase += 1
    doubling = "".join(f"gate g{n + 1} a {{ g{n} a; g{n} a; }}\n" for n in range(60))
    texts = {
        "z.qasm": qasm2.dumps(coin("edge")),
        "=folded.qasm": qasm3.dumps(coin("folded")),
        "wrong.qasm": qasm2.dumps(wrong),
        "cut.qasm": qasm2.dumps(wrong)[:90],
        "program.py": "open('ran', 'w')",
        "wide.qasm": "OPENQASM 2.0;\nqreg q[2000000000];",
        "deep.qasm": f"OPENQASM 2.0;\ngate g0 a {{ U(0,0,1) a; }}\n{doubling}qreg q[5]; g60 q[0];",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    as_qpy(coin("pair"), "pair.qpy")
    as_qpy(turned, "turned.qpy")
    names = [*texts, "pair.qpy", "turned.qpy", "absent.qasm"]
    done = cli("validate --block coin --json -o marks.csv", *names)
    rows = json.loads(done.out)["files"]
    assert done.code == 1 and [row["file"] for row in rows] == names and not Path("ran").exists()
    assert [row["file"] for row in rows if row["passed"]] == ["z.qasm", "=folded.qasm", "pair.qpy"]
    words = ["edge", "folded", "should have become", "cannot read", "neither", "too large"]
    words += ["too large", "pair", "global phase", "cannot read"]
    assert all(word in row["detail"] for word, row in zip(words, rows, strict=True)), rows
    written = [*csv.DictReader(Path("marks.csv").read_text().splitlines())]
    assert [row["passed"] for row in written] == [str(row["passed"]) for row in rows]
    assert written[1]["file"] == "'=folded.qasm"


def test_a_file_that_takes_too_long_fails_only_its_own_row(monkeypatch):
    Path("class").mkdir()
    for name in ("a", "b"):
        Path("class", f"{name}.qasm").write_text(qasm2.dumps(coin("edge")))
    monkeypatch.setattr("lackwalk.validate.homework._MOST_SECONDS", 0)
    marks = check_files(["class"], SEARCH, "coin")
    assert [Path(mark.file).stem for mark in marks.files] == ["a", "b"]
    assert all("too large or too damaged" in mark.detail for mark in marks.files)


def test_the_teachers_mistakes_are_refused_before_any_marking(cli):
    Path("a.qasm").write_text("")
    cli("validate --block con a.qasm").refused("--block", "coin")
    cli("validate --block coin").refused("give the files")
    cli("validate a.qasm").refused("--block", "required")
    cli("validate --block coin a.qasm -o a.qasm").refused("overwrite")
    cli("validate --block coin a.qasm --shots 5").refused("--shots")


def test_a_block_is_tried_in_each_encoding_that_fits():
    with_an_ancilla = QuantumCircuit(6).compose(coin("edge"), range(5))  # As wide as pair.
    assert (
        "encoding edge" in (found := check_block(with_an_ancilla, SEARCH, "coin")).detail and found
    )
    assert not check_block(with_an_ancilla, SEARCH, "coin", encoding="pair")
    assert not check_block(QuantumCircuit(6), SEARCH, "coin")
