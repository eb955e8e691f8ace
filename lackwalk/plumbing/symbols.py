"""Recognises and binds Qiskit's parameters, without importing Qiskit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from lackwalk.plumbing import inputs
from lackwalk.plumbing.inputs import InputError


def is_symbolic(value: Any) -> bool:
    """Return whether a value is a parameter expression, or a circuit or gate that holds one."""
    return bool(symbols_in(value))


def symbols_in(value: Any) -> set[Any]:
    """Return the unbound parameters of an expression, a circuit or a gate."""
    if isinstance(value, float | int):
        return set()
    if hasattr(value, "assign") or hasattr(value, "assign_parameters"):
        return set(value.parameters)
    return set().union(*map(symbols_in, getattr(value, "params", ())))


def weight_or_symbol(name: str, value: Any) -> Any:
    """Read a weight, which may be a parameter expression."""
    if not hasattr(value, "assign"):
        return inputs.weight(name, value)
    return value if is_symbolic(value) else inputs.weight(name, value.numeric())


def assigned(expression: Any, values: Mapping[Any, Any]) -> Any:
    """Put values in place of an expression's parameters. It is a number once none is left."""
    if not (symbols := symbols_in(expression)):
        return expression
    for symbol in symbols & values.keys():
        expression = expression.assign(symbol, values[symbol])
    return expression if expression.parameters else expression.numeric()


def by_symbol(given: Any, symbols: Iterable[Any]) -> dict[Any, Any]:
    """Read values by parameter, by name, or in the order of the parameters, as Qiskit does."""
    known = {symbol.name: symbol for symbol in symbols}
    if not isinstance(given, Mapping):
        if len(given := list(given)) != len(known):
            raise InputError("values", f"there are {len(known)} parameters, not {len(given)}")
        return dict(zip(known.values(), given, strict=True))
    values: dict[Any, Any] = {}
    for key, value in given.items():
        is_vector = hasattr(key, "params")
        for one, number in zip(key, value, strict=True) if is_vector else [(key, value)]:
            symbol = known.get(one) if isinstance(one, str) else one
            if symbol not in known.values():
                names = ", ".join(known) or "none"
                raise InputError("values", f"{one} is no parameter of this walk, which has {names}")
            values[symbol] = number
    return values


def shown(value: Any) -> str:
    """Return a weight as reports print it."""
    return str(value) if is_symbolic(value) else f"{value:.6g}"
