from pathlib import Path

import pytest
from qiskit.quantum_info import Operator

from lackwalk import Search, Walk
from lackwalk.arcs import BLOCKS
from lackwalk.teach import block_circuit
from tests.support import commands


@pytest.mark.parametrize("block", [*BLOCKS, "paired_x", "paired_y"])
def test_what_is_drawn_is_the_block(block):
    walk = Walk(Search(16, 3, [5]), ancillas=1)
    assert Operator(block_circuit(walk, block)) == Operator(walk.block(block))


@pytest.mark.parametrize(
    ("ending", "magic"), [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_pictures(cli, ending, magic):
    assert cli(f"draw --block coin -o coin.{ending}").code == 0
    assert Path(f"coin.{ending}").read_bytes().startswith(magic)


def test_a_long_search_is_one_box(cli):
    assert (
        "(paired_y, paired_x) x 1,164,674"
        in cli(f"draw --n1 {2**40} --n2 {2**40} --marked-x 1 --block search").out
    )


def test_an_ascii_terminal_gets_an_ascii_drawing():
    drawn = commands.finish(commands.start("draw --block coin", PYTHONIOENCODING="ascii"))
    assert drawn.code == 0 and "unprepare" in drawn.out and "\\u" not in drawn.out
