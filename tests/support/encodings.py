"""Which encodings a test can follow with a whole statevector, or a whole matrix."""

from lackwalk.encodings import ENCODINGS, applicable

# ``one-hot`` has a qubit for each arc, and its own simulator.
BINARY = [name for name in ENCODINGS if name != "one-hot"]


def binary(search):
    return [name for name in applicable(search) if name != "one-hot"]
