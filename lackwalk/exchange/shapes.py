"""Finds the shots in what providers return: their JSON, and their SDKs' own objects."""

from __future__ import annotations

import base64
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, PubResult
from qiskit.result import Result

from lackwalk.circuits.walk import DETECTION, OUTCOME
from lackwalk.plumbing.inputs import InputError

_WRAPPERS = ("counts", "probabilities", "quasi_dists", "histogram", "memory", "samples")
_BITS_AS_TEXT = re.compile(r"[\[(]{1,2} *[01](?:[\])]? *, *[\[(]?[01])*+,? *[\])]{1,2}")
_MOST_PACKED_BYTES = 2**30
# The register of an export for Braket, whose bit q holds qubit q.
EVERY_QUBIT = "every_qubit"


class RawCounts(dict[Any, Any]):
    """Shots or probabilities by outcome, with what their source says about reading them.

    Attributes:
        bit_0_left: The bit order of a format that fixes one, and otherwise None.
        has_tuples: Whether the keys were tuples, whose first entry is taken for bit 0.
        spelling: What a format that fixes it has as keys, as the argument ``keys`` would say.
        shots: How many were taken.
        columns: For Braket, the qubit that each character of a key belongs to.
        sources: For Braket, the qubit that was measured into each bit.
        detection_bits: How many of each key's bits are from the register ``detection``, if the
            source names its registers.
        notes: What was set aside in reading them.
        points: For a result of several values of a circuit's parameters, the shots of each.
    """

    bit_0_left: bool | None = None
    has_tuples: bool = False
    shots: Any = None
    columns: Sequence[int] = ()
    sources: Sequence[int] = ()
    detection_bits: int | None = None
    notes: Sequence[str] = ()
    points: Sequence[RawCounts] = ()
    spelling: str | None = None

    def rekeyed(self, keys: Iterable[Any], **changes: Any) -> RawCounts:
        """Return the same amounts under other keys, with all that is known about them."""
        other = RawCounts(zip(keys, self.values(), strict=True))
        vars(other).update(vars(self), **changes)
        return other


def raw_counts_of(value: Any) -> RawCounts:
    """Unwrap the result of one circuit with one set of values for its parameters."""
    if (raw := raw_points_of(value)).points:
        raise InputError(
            "counts",
            f"it holds the shots of {len(raw.points):,} circuits or sets of parameter values, "
            "which must not be added up; pick one, as in result[0].data.outcome[i], or for a scan "
            "give decode the problem with its parameters, and their values=",
        )
    return raw


def raw_points_of(value: Any) -> RawCounts:
    """Unwrap a result in any known form, which may have ``points``."""
    try:
        return _unwrap(value)
    except InputError:
        raise
    except RecursionError:
        raise InputError("counts", "the result is nested too deeply") from None
    except (KeyError, IndexError, ValueError, AttributeError, TypeError, zlib.error) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError("counts", f"the result is damaged or incomplete: {cause}") from None


def _unwrap(value: Any) -> RawCounts:
    if isinstance(value, RawCounts):
        return value
    if isinstance(value, Result):
        return _unwrap(value.to_dict())
    if isinstance(value, PrimitiveResult):
        return _joined(map(_unwrap, value))
    if isinstance(value, PubResult):
        return _unwrap(value.data)
    if isinstance(value, DataBin):
        return _from_registers(dict(value.items()), lambda array: array)
    if isinstance(value, BitArray):
        return _from_bit_array(value)
    if hasattr(value, "measured_qubits"):
        return _from_braket_object(value)
    if hasattr(value, "entries"):  # Braket's result for a program set, or for a program in it.
        return _joined(map(_unwrap, value.entries))
    if isinstance(value, Mapping):
        return _from_mapping(value)
    if not isinstance(value, list | tuple | np.ndarray):
        raise InputError("counts", f"expected counts or a result, not {type(value).__name__}")
    if len(value) and isinstance(value[0], Mapping | BitArray | PubResult | DataBin):
        return _joined(map(_unwrap, value))
    return _from_shots(value)


def _from_mapping(data: Mapping[Any, Any]) -> RawCounts:
    if "__type__" in data:
        return _from_ibm_encoder(data["__type__"], data["__value__"])
    if "braketSchemaHeader" in data or any(str(key).startswith("measurement") for key in data):
        return _from_braket(data)
    if "DataFormat" in data:
        return _joined(map(_from_azure, data["Results"]))
    if "registers" in data:  # IonQ's bits have every qubit, with qubit 0 on the left.
        raw = RawCounts(data["registers"]["output_all"])
        return raw.rekeyed(raw, bit_0_left=True, columns=range(len(next(iter(raw)))))
    if "results" in data:
        return _joined(map(_from_experiment, data["results"]))
    if "schema_version" in data and "data" in data:
        return _joined(_from_ibm_executor(each["results"]) for each in data["data"])
    wrapper = next((key for key in _WRAPPERS if key in data), None)
    if wrapper is None:
        raw = _from_keys({key: value for key, value in data.items() if key != "shots"})
    else:
        raw = _unwrap(data[wrapper])
    if wrapper == "histogram" and all(re.fullmatch("0|[1-9][0-9]*", str(key)) for key in raw):
        raw.spelling = "ionq"
    metadata = data.get("metadata", {})
    metadata = metadata[0] if isinstance(metadata, list) else metadata
    raw.shots = data.get("shots", metadata.get("shots"))
    return raw


def _from_keys(amounts: Mapping[Any, Any]) -> RawCounts:
    """Read a mapping of counts. A tuple of bits begins with bit 0, as in Cirq and pytket.

    So does a list that is written as text, as Azure Quantum gives it for an OpenQASM program.
    """
    if amounts and all(isinstance(key, str) and _BITS_AS_TEXT.fullmatch(key) for key in amounts):
        # Two registers are two lists, and a space keeps them apart.
        spaced = (re.sub(r"[^01|]", "", re.sub(r"[\])] *, *[\[(]", "|", key)) for key in amounts)
        numbers = (n["count"] if isinstance(n, Mapping) else n for n in amounts.values())
        raw = RawCounts(zip((key.replace("|", " ") for key in spaced), numbers, strict=True))
        if len(raw) < len(amounts):
            raise ValueError("two of its keys are the same bits")
        return raw.rekeyed(raw, has_tuples=True, spelling="bits")
    rows = [key for key in amounts if isinstance(key, tuple)]
    if rows and len(rows) < len(amounts):
        raise ValueError("some of its keys are tuples of bits, and some are not")
    raw = RawCounts({_as_key(key): np.asarray(value).tolist() for key, value in amounts.items()})
    raw.has_tuples, raw.spelling = bool(rows), "bits" if rows else None
    return raw


def _from_azure(result: Mapping[str, Any]) -> RawCounts:
    """Read an entry of ``microsoft.quantum-results.v2``. Its shots are written as its keys are."""
    if "Histogram" in result:
        return _from_keys({entry["Display"]: entry["Count"] for entry in result["Histogram"]})
    return _from_keys(Counter(map(str, result["Shots"])))


def _as_key(shot: Any) -> Any:
    """Return a row of bits as a string in the same order."""
    if not isinstance(shot, list | tuple | np.ndarray):
        return shot
    if not set(shot) <= {0, 1}:
        raise ValueError("a shot's row must hold only 0 and 1")
    return "".join(str(int(bit)) for bit in shot)


def _from_shots(shots: Sequence[Any] | np.ndarray) -> RawCounts:
    """Count a list of shots, each of which is a key or a row of bits."""
    raw = RawCounts(Counter(map(_as_key, shots)))
    raw.spelling = "bits" if len(shots) and np.ndim(shots[0]) else None
    return raw


def _from_experiment(experiment: Mapping[str, Any]) -> RawCounts:
    """Read an entry of ``results``, from Qiskit's ``Result.to_dict()`` or from IBM's download."""
    data = experiment["data"]
    if not {"counts", "memory"} & set(data):
        return _from_registers(data, _from_hex_samples)
    counts = data.get("counts") or Counter(data["memory"])
    sizes = dict((experiment.get("header") or {}).get("creg_sizes") or ())
    if not sizes:
        return _in_qiskit_order(counts)
    lowest = dict(zip(sizes, accumulate(sizes.values(), initial=0), strict=False))
    names = [name for name in (DETECTION, OUTCOME) if name in sizes]
    fields = [(lowest[name], sizes[name]) for name in names]
    kept: Counter[str] = Counter()
    for key, shots in counts.items():
        value = int(key, 16) if key.startswith("0x") else int(key.replace(" ", ""), 2)
        wanted = fields if OUTCOME in sizes else [(0, sum(sizes.values()))]
        kept["".join(f"{value >> low & 2**n - 1:0{n}b}" for low, n in wanted)] += shots
    return _in_qiskit_order(kept, sizes.get(DETECTION) if OUTCOME in sizes else None)


def _from_hex_samples(register: Mapping[str, Any]) -> BitArray:
    samples = [int(sample, 16) for sample in np.ravel(register["samples"]).tolist()]
    widest = max(samples, default=0).bit_length()
    bits = BitArray.from_samples(samples, max(register.get("num_bits", 1), widest))
    return bits.reshape(np.shape(register["samples"]))


def _from_registers(registers: Mapping[str, Any], read: Callable[[Any], BitArray]) -> RawCounts:
    """Count the shots of ``outcome``, each with its bits of ``detection`` on top."""
    if OUTCOME not in registers and len(registers) != 1:
        raise InputError("counts", f"none of its {len(registers)} registers is called {OUTCOME}")
    outcome = read(registers[OUTCOME if OUTCOME in registers else next(iter(registers))])
    if OUTCOME not in registers or DETECTION not in registers:
        return _from_bit_array(outcome)
    detection = read(registers[DETECTION])
    both = BitArray.concatenate_bits([outcome, detection])
    return _from_bit_array(both, detection.num_bits)


def _from_bit_array(bits: BitArray, detection_bits: int | None = None) -> RawCounts:
    """``get_counts`` alone would add up the shots of all the values of a circuit's parameters."""
    return _joined(
        _in_qiskit_order(bits.get_counts(at), detection_bits) for at in np.ndindex(bits.shape)
    )


def _from_ibm_encoder(kind: str, value: Any) -> RawCounts:
    """Read ``RuntimeEncoder``'s JSON. IBM's own decoder needs its client, and can import
    modules.
    """
    if kind == "PrimitiveResult":
        return _joined(map(_unwrap, value["pub_results"]))
    if kind in ("SamplerPubResult", "PubResult"):
        return _unwrap(value["data"])
    if kind == "DataBin":
        return _from_registers(value["fields"], lambda field: _bit_array(field["__value__"]))
    if kind == "BitArray":
        return _unwrap(_bit_array(value))
    if kind in ("Result", "SamplerResult"):
        return _unwrap(value)
    raise InputError("counts", f"this is IBM's JSON for a {kind!r:.40}, which holds no shots")


def _bit_array(encoded: Mapping[str, Any]) -> BitArray:
    array = encoded["array"]["__value__"]
    if isinstance(array, str):
        array = np.load(io.BytesIO(_inflated(array)), allow_pickle=False)
    return BitArray(np.asarray(array, np.uint8), encoded["num_bits"])


def _from_ibm_executor(tensors: Mapping[str, Any]) -> RawCounts:
    """Read what IBM's service returns to its current ``Sampler``: packed bits, bit 0 first."""

    def bits(tensor: Mapping[str, Any]) -> np.ndarray:
        if tensor["dtype"] != "bool":
            raise ValueError("it holds no bits")
        size, raw = int(np.prod(tensor["shape"])), base64.b64decode(tensor["data"])
        try:
            raw = _inflated(tensor["data"])
        except zlib.error:  # Older versions of the schema do not compress.
            if len(raw) != -(-size // 8):
                raise
        return np.unpackbits(np.frombuffer(raw, np.uint8), bitorder="little")[:size].reshape(
            tensor["shape"]
        )

    def register(name: str) -> BitArray:
        shots = bits(tensors[name])
        if flips := tensors.get(f"measurement_flips.{name}"):  # Twirling flips bits at random.
            shots = shots ^ bits(flips)
        return BitArray.from_bool_array(shots.astype(bool), order="little")

    return _from_registers({name: name for name in tensors if "." not in name}, register)


def _from_braket(data: Mapping[str, Any]) -> RawCounts:
    if data.get("measurements"):
        raw = _from_shots(data["measurements"])
    elif found := data.get("measurementCounts") or data.get("measurementProbabilities"):
        raw = RawCounts(found)
    else:
        raise InputError(
            "counts",
            "this file of Braket's holds no measurements; a program set keeps them in the "
            "files of its executables",
        )
    raw.bit_0_left, raw.columns = True, data.get("measuredQubits") or ()
    raw.shots = (data.get("taskMetadata") or {}).get("shots", data.get("shots"))
    program = ((data.get("additionalMetadata") or {}).get("action") or {}).get("source") or ""
    measured = re.findall(r"\[(\d+)\] *= *measure +(?:\$|\w+\[)(\d+)", program)
    if f"] {EVERY_QUBIT};" not in program:
        raw.sources = [qubit for _, qubit in sorted((int(b), int(q)) for b, q in measured)]
    return raw


def _from_braket_object(result: Any) -> RawCounts:
    action = getattr(getattr(result, "additional_metadata", None), "action", None)
    # An entry of a program set holds its program itself.
    source = getattr(action, "source", None) or getattr(result, "program", "")
    return _from_braket(
        {
            "measurementCounts": getattr(result, "measurement_counts", None) or result.counts,
            "measuredQubits": result.measured_qubits,
            "additionalMetadata": {"action": {"source": getattr(source, "source", source)}},
        }
    )


def _in_qiskit_order(counts: Mapping[str, int], detection_bits: int | None = None) -> RawCounts:
    raw = RawCounts(counts)
    raw.bit_0_left, raw.detection_bits = False, detection_bits
    return raw


def _joined(results: Iterable[RawCounts]) -> RawCounts:
    """Return the one result, or else one whose ``points`` are those of them all, in order."""
    first, *others = points = [point for each in results for point in each.points or [each]]
    if not others:
        return first
    raw = RawCounts()
    raw.points = points
    return raw


def _inflated(text: str) -> bytes:
    return zlib.decompressobj().decompress(base64.b64decode(text), _MOST_PACKED_BYTES)
