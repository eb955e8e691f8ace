import ast
import re
import subprocess
import sys

import networkx
import pytest

from lackwalk import graphs
from lackwalk.problems.base import Problem
from tests.support.problems import ROOT

LAYERS = [
    "plumbing",
    "formulas",
    "graphs",
    "problems",
    "reference",
    "defaults",
    "encodings",
    "circuits",
    "plots",
    "results",
    "exchange",
    "backends",
    "validate",
    "study",
    "teach",
    "cli",
]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    above = tuple(f"lackwalk.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    paths = list((ROOT / "lackwalk" / layer).rglob("*.py"))
    assert paths
    assert [(p.name, name) for p in paths for name in imports_of(p) if name.startswith(above)] == []


def test_every_module_is_in_a_layer():
    names = {path.stem for path in (ROOT / "lackwalk").iterdir() if path.name[0] != "_"}
    assert names == {*LAYERS, "errors", "py"}


def test_no_modules_import_each_other_in_a_circle():
    """An import inside a function, or for types alone, counts too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "lackwalk").rglob("*.py")
    }
    del paths["lackwalk"]  # It loads its names lazily.
    graph = networkx.DiGraph(
        (module, name if name in paths else name.rpartition(".")[0])
        for module, path in paths.items()
        for name in imports_of(path)
    )
    assert graph.number_of_edges() > len(paths)
    assert next(networkx.simple_cycles(graph), None) is None


def test_no_gate_is_built_from_the_reference():
    paths = [
        *(ROOT / "lackwalk/circuits").rglob("*.py"),
        *(ROOT / "lackwalk/encodings").rglob("*.py"),
    ]
    used = {
        name
        for path in paths
        for name in imports_of(path)
        if re.search(r"\.(reference|defaults)", name)
    }
    # Only the costs use the last two: for how coarse a rotation may be, and Grover's iterations.
    assert used == {
        "lackwalk.defaults.evolution.Evolution",
        "lackwalk.reference.exact.success_probability",
        "lackwalk.reference.grover.GroverSolver",
    }


@pytest.mark.parametrize(
    "line",
    [
        "--help",
        "run --help",
        "plan --n1 99 --n2 50 --marked-x 1 --tune runtime",
        "plan --graph torus:8x8 --marked 1",
        "sweep --n1 9 --n2 5 --l1 1,2",
    ],
)
def test_qiskit_is_not_imported_without_need(line):
    script = (
        "import sys, lackwalk.reference; from lackwalk.cli.main import execute;"
        "assert execute(sys.argv[1:]) == 0; assert 'qiskit' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, *line.split()], check=True, capture_output=True)


def test_what_all_problems_share_is_small():
    members = {*dir(Problem), *Problem.__annotations__}
    assert len([name for name in members if name[0] != "_"]) <= 25


def test_few_callers_ask_a_graph_for_its_class():
    kinds = {"Family", "Network", *graphs.__all__}
    checks = [
        node
        for path in (ROOT / "lackwalk").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
        if kinds & {*re.findall(r"\w+", ast.unparse(node.args[1]))} - {"Path"}
    ]
    assert 0 < len(checks) <= 15
