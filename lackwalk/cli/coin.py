"""A coin as it is typed on the command line: a name, or a file with a matrix or a circuit."""

import io
import os
import re
from typing import Any

import numpy as np

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.tables import read_table
from lackwalk.problems.coins import COIN_NAMES


def read_coin(source: str) -> Any:
    """Return the name, or what the file holds. ``GraphSearch`` checks it."""
    if source.strip().lower() in COIN_NAMES:
        return source
    if not os.path.exists(source):
        raise InputError("coin", f"{source!r} is none of {', '.join(COIN_NAMES)}, and is no file")
    data = files.read_unpacked("coin", source)
    try:
        if data.startswith(b"\x93NUMPY"):
            return np.load(io.BytesIO(data), allow_pickle=False)
        from lackwalk.circuits.oracles.reading import circuit_in

        if (circuit := circuit_in("coin", source, data)) is not None:
            return circuit
        return _rows(files.as_text("coin", source, data))
    except (ValueError, EOFError) as error:
        cause = error.cause if isinstance(error, InputError) else f"cannot read {source}: {error}"
        raise InputError("coin", cause) from None


def _rows(text: str) -> list[list[str]]:
    """Split a table, or nested lists as JSON, Python or NumPy print them, into its entries."""
    if "[" not in text:
        return [[cell.replace(",", ".") for cell in cells] for _, cells in read_table(text)]
    # NumPy pads the real part of an entry, as in "0.5 +0.5j".
    rows = re.findall(r"\[([^\[\]]*)\]", re.sub(r"(?<=[\d.]) +(?=[-+] ?[\d.e+-]+j)", "", text))
    return [[cell.strip("\"'") for cell in re.split(r"[\s,]+", row) if cell] for row in rows]
