import csv
from pathlib import Path

import pytest


def test_every_panel_is_drawn_and_its_markers_come_from_circuits(cli):
    assert cli("figures -o out").code == 0
    pictures = sorted(Path("out").glob("*.png"))
    assert len(pictures) == 27
    encodings = {}
    for picture in pictures:
        with picture.with_suffix(".csv").open() as file:
            rows = list(csv.DictReader(file))
        assert rows and picture.stat().st_size > 10_000
        if "circuit" in rows[0]:
            circuit, reference = (
                [float(row[key]) for row in rows] for key in ("circuit", "reference")
            )
            assert circuit == pytest.approx(reference, abs=1e-10) and circuit != reference
            encodings[picture.stem] = rows[0]["encoding"]
    assert encodings["figure-03a"] == "folded" and encodings["figure-09c"] == "reduced"


def test_bad_requests(cli):
    cli("figures --figure 13").refused("--figure", "at most 12")
    Path("taken").touch()
    cli("figures -o taken").refused("--output")
