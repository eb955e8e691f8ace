"""The options that describe a search, declared once for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

from lackwalk.cli import options as o
from lackwalk.inputs import InputError
from lackwalk.search import Search


@dataclass(frozen=True)
class ProblemOptions:
    """The options as typed."""

    n1: o.N1 = None
    n2: o.N2 = None
    marked_x: o.MarkedX = None
    marked_y: o.MarkedY = None
    l1: o.L1 = None
    l2: o.L2 = None
    start: o.Start = None

    @property
    def is_given(self) -> bool:
        return any(value is not None for value in astuple(self))

    @property
    def given_weights(self) -> list[str]:
        return list(o.given(l1=self.l1, l2=self.l2))

    def search(self) -> Search:
        for name, size in (("n1", self.n1), ("n2", self.n2)):
            if size is None:
                raise InputError(name, "required: give the sizes of both sets, as in --n1 8 --n2 8")
        in_x, in_y = (" ".join(marks or ()) for marks in (self.marked_x, self.marked_y))
        return Search(self.n1, self.n2, in_x, in_y, self.l1, self.l2, **o.given(start=self.start))

    def search_or_example(self) -> Search:
        """With no sizes K(4,2), and with no marks either, one mark."""
        if self.n1 is not None or self.n2 is not None:
            return self.search()
        marked_x = self.marked_x if self.marked_x or self.marked_y else ["1"]
        return replace(self, n1=4, n2=2, marked_x=marked_x).search()


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Spell a command's first parameter out as options, less any that it declares itself."""
    _, *own = inspect.signature(command).parameters.values()
    declared = {parameter.name for parameter in own}
    shared = [
        p for p in inspect.signature(ProblemOptions).parameters.values() if p.name not in declared
    ]

    @functools.wraps(command)
    def with_options(**values: o.Text) -> None:
        command(ProblemOptions(**{p.name: values.pop(p.name) for p in shared}), **values)

    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*shared, *own)]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_options
