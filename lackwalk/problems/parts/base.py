"""What coins, starts, shifts and oracles share: a name by which they are given and stored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Self

from lackwalk.plumbing import inputs


@dataclass(frozen=True)
class Part:
    """A class that sets ``name`` is known by it from then on, among the kinds of its own part."""

    name: ClassVar[str]
    kinds: ClassVar[dict[str, type[Any]]]

    def __init_subclass__(cls) -> None:
        if Part in cls.__bases__:
            cls.kinds = {}
        if "name" in vars(cls):
            cls.kinds[cls.name] = cls

    @classmethod
    def is_named_by(cls, given: object) -> bool:
        """Return whether an argument is a part, a name, or what ``stored`` gives."""
        return isinstance(given, cls | str) or (isinstance(given, Mapping) and "kind" in given)

    @classmethod
    def read(cls, argument: str, given: Any) -> Self:
        """Return the part that such an argument stands for."""
        if isinstance(given, cls):
            return given
        values = dict(given) if isinstance(given, Mapping) else {"kind": given}
        return cls.kinds[inputs.choice(argument, values.pop("kind", None), cls.kinds)](**values)

    def stored(self) -> Any:
        """Return its name, or if it has fields a JSON object with those too."""
        return {"kind": self.name, **values} if (values := asdict(self)) else self.name
