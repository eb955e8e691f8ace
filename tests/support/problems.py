import json
from pathlib import Path

from hypothesis import strategies as st

from lackwalk import Search

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
VALUES = json.loads((DATA / "values.json").read_text())
PAPER = Search(1000, 800, [5, 321, 870])


def from_values(entry):
    marks = range(entry["k1"]), range(entry["k2"])
    return Search(entry["n1"], entry["n2"], *marks, entry["l1"], entry["l2"], entry["start"])


@st.composite
def searches(draw, largest=9):
    sizes = [draw(st.integers(1, largest)) for _ in range(2)]
    marks = [draw(st.sets(st.integers(0, size - 1))) for size in sizes]
    weight = st.one_of(st.none(), st.just(0), st.floats(0, 50), st.sampled_from([1e-12, 1e15]))
    start = draw(st.sampled_from(["uniform", "stationary"]))
    return Search(*sizes, *marks, draw(weight), draw(weight), start)
