"""A coin as it is typed on the command line: a name, or a file with a matrix or a circuit."""

import io
import os
from typing import Any

import numpy as np

from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError
from lackwalk.plumbing.progress import say
from lackwalk.problems.coin_text import read_matrix
from lackwalk.problems.parts.coins import NAMED_COINS


def read_coin(source: str) -> Any:
    """Return the name, or what the file holds. ``GraphSearch`` checks it."""
    if source.strip().lower() in NAMED_COINS:
        return source
    if not os.path.exists(source):
        raise InputError("coin", f"{source!r} is none of {', '.join(NAMED_COINS)}, and is no file")
    data = files.read_unpacked("coin", source)
    try:
        if data.startswith(b"\x93NUMPY"):
            return np.load(io.BytesIO(data), allow_pickle=False)
        from lackwalk.circuits.oracles.reading import circuit_in

        if (circuit := circuit_in("coin", source, data)) is not None:
            return circuit
        rows, set_aside = read_matrix(files.as_text("coin", source, data))
        if set_aside:
            say(f"Read the coin as a matrix with {len(rows)} rows. {set_aside}")
        return rows
    except (ValueError, EOFError) as error:
        cause = error.cause if isinstance(error, InputError) else f"cannot read {source}: {error}"
        raise InputError("coin", cause) from None
