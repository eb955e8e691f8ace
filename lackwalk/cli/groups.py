"""Groups of options that several commands share, each declared once."""

import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import Any

from lackwalk.cli import options as o
from lackwalk.plumbing import files
from lackwalk.plumbing.inputs import InputError

# The parameters of any command that name a file to read, and those that name one to write.
_INPUTS = (
    "graph",
    "weights",
    "coin",
    "start",
    "oracle",
    "oracle_x",
    "oracle_y",
    "counts",
    "circuit",
)
_OUTPUTS = {
    "record": "record",
    "path": "output",
    "script": "script",
    "plot": "plot",
    "ranking": "ranking",
}


@dataclass(frozen=True)
class Group:
    """Options as they were typed. None stands for one that was left out."""

    @property
    def given(self) -> dict[str, Any]:
        """The options that the user set, so that the library's defaults hold for the rest."""
        return o.given(**vars(self))


@dataclass(frozen=True)
class EncodingOptions(Group):
    """How the walk is put on qubits."""

    encoding: o.Encoding = None
    ancillas: o.Ancillas = None


@dataclass(frozen=True)
class CircuitOptions(EncodingOptions):
    """Which circuit is built."""

    steps: o.Steps = None


@dataclass(frozen=True)
class SimulationOptions(Group):
    """How a circuit is sampled on this machine, and how large it may be."""

    shots: o.Shots = None
    seed: o.Seed = None
    max_gates: o.MaxGates = None


@dataclass(frozen=True)
class ReportOptions:
    """How a result is shown. A picture that could not be saved is refused before any work."""

    plot: o.Plot = None
    as_json: o.Json = False

    def __post_init__(self) -> None:
        o.check_plot(self.plot)


@dataclass(frozen=True)
class ResultOptions(ReportOptions):
    """The same for the result of a circuit, whose tables can be saved too."""

    path: o.CurveFile = None
    ranking: o.RankingFile = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, path in o.given(output=self.path, ranking=self.ranking).items():
            files.check_writable(name, path)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spell out each dataclass among a command's parameters as the options in its fields.

    An option that the command declares itself takes the place of a group's.
    """
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)
    }
    members = {
        name: [each for each in inspect.signature(kind).parameters.values() if each.name not in own]
        for name, kind in groups.items()
    }

    @functools.wraps(command)
    def with_options(**values: o.Text) -> None:
        _check_outputs(values)
        for name, kind in groups.items():
            values[name] = kind(**{each.name: values.pop(each.name) for each in members[name]})
        command(**values)

    options = (option for name, each in own.items() for option in members.get(name, [each]))
    parameters = [option.replace(kind=option.KEYWORD_ONLY) for option in options]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {option.name: option.annotation for option in parameters}
    return with_options


def _check_outputs(values: dict[str, o.Text]) -> None:
    """Refuse an output that would replace one of the command's inputs, or another output."""
    taken = {name: values[name] for name in _INPUTS if os.path.isfile(values.get(name) or "")}
    for name, option in _OUTPUTS.items():
        if (path := values.get(name)) is None:
            continue
        for other, earlier in taken.items():
            if _is_same_file(path, earlier):
                raise InputError(
                    option,
                    f"it would overwrite {path}, which is also given for {other.replace('_', '-')}"
                    "; choose another name",
                )
        taken[option] = path


def _is_same_file(one: str, other: str) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)
