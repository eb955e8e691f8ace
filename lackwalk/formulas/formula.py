"""A Boolean formula as a tree, and the text that shows how it was read."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from lackwalk.plumbing.inputs import InputError

MOST_VARIABLES = 40


class Operation(NamedTuple):
    """An operator with its operands: one for ``~``, two or more for ``&``, ``|`` and ``^``,
    and two for ``==``, ``!=``, ``->`` and ``<->``.
    """

    operator: str
    operands: tuple[Expression, ...]


# A string is the name of a variable, and a bool is a constant.
Expression = Operation | str | bool


class Formula(NamedTuple):
    """An expression, its variables from the lowest bit up, and what to tell the user about it."""

    expression: Expression
    variables: Sequence[str]
    notes: Sequence[str] = ()


def negation(expression: Expression) -> Operation:
    return Operation("~", (expression,))


def joined(operator: str, operands: Sequence[Expression]) -> Expression:
    """Return the and, the or or the exclusive or of any number of operands."""
    if len(operands) > 1:
        return Operation(operator, tuple(operands))
    return operands[0] if operands else operator == "&"


def chain(sides: Sequence[Expression], signs: Sequence[str]) -> Expression:
    """Return comparisons such as ``a == b != c``, which hold if each neighbouring pair does.

    That would repeat the middle sides, and so double a formula at each level of nesting. Instead,
    where a middle side is more than a variable, all are compared with the smallest one.
    """
    if not any(isinstance(side, Operation) for side in sides[1:-1]):
        pairs = zip(signs, pairwise(sides), strict=True)
        return joined("&", [Operation(sign, pair) for sign, pair in pairs])
    smallest = min(range(len(sides)), key=lambda at: _size(sides[at]))
    differs = [0]  # Whether each side must differ from the first.
    for sign in signs:
        differs.append(differs[-1] ^ (sign == "!="))
    comparisons = [
        Operation("==" if differs[at] == differs[smallest] else "!=", (sides[smallest], side))
        for at, side in enumerate(sides)
        if at != smallest
    ]
    return joined("&", comparisons)


def _size(expression: Expression) -> int:
    size, waiting = 0, [expression]
    while waiting:
        size += 1
        if isinstance(part := waiting.pop(), Operation):
            waiting += part.operands
    return size


def bracketed(expression: Expression, outermost: bool = True) -> str:
    """Return the expression with brackets around each inner operation, so that no precedence
    applies.
    """
    if not isinstance(expression, Operation):
        return expression if isinstance(expression, str) else str(expression).lower()
    operands = [bracketed(operand, outermost=False) for operand in expression.operands]
    if expression.operator == "~":
        return f"~{operands[0]}"
    text = f" {expression.operator} ".join(operands)
    return text if outermost else f"({text})"


def check_variables(count: int) -> None:
    """Refuse a formula with no variable, or with more than a set of vertices has bits."""
    if not 0 < count <= MOST_VARIABLES:
        raise InputError(
            "oracle",
            f"the formula has {count:,} variables, but solve takes up to 20 variables, and a "
            f"circuit can be built for 1 to {MOST_VARIABLES}",
        )
