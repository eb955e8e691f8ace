"""Reads the text of a formula by the grammar in ``grammar.lark``. The text is never run."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from functools import cache
from unicodedata import normalize

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from lackwalk.formulas.formula import (
    Expression,
    Formula,
    Operation,
    bracketed,
    chain,
    check_variables,
    joined,
    negation,
)
from lackwalk.plumbing.display import shortened
from lackwalk.plumbing.inputs import InputError

# Each function's number of arguments (None for any), and the expression that it makes of them.
_FUNCTIONS: dict[str, tuple[int | None, Callable[..., Expression]]] = {
    "And": (None, lambda *parts: joined("&", parts)),
    "Or": (None, lambda *parts: joined("|", parts)),
    "Xor": (None, lambda *parts: joined("^", parts)),
    "Not": (1, negation),
    "Nand": (None, lambda *parts: negation(joined("&", parts))),
    "Nor": (None, lambda *parts: negation(joined("|", parts))),
    "Xnor": (None, lambda *parts: negation(joined("^", parts))),
    "Implies": (2, lambda *parts: Operation("->", parts)),
    "Equivalent": (None, lambda *parts: chain(parts, ["<->"] * (len(parts) - 1))),
}


def parse(text: str) -> Formula:
    """Return the formula, with its variables in the order in which they first appear."""
    if not isinstance(text, str):
        raise TypeError(f"oracle: a formula is text, not {type(text).__name__}")
    builder = _Builder()
    try:
        expression = builder.transform(_parser().parse(text))
    except (UnexpectedCharacters, UnexpectedToken) as error:
        raise _syntax_error(text, error) from None
    except VisitError as error:
        raise error.orig_exc from None
    check_variables(len(builder.first_places))
    variables = sorted(builder.first_places, key=builder.first_places.__getitem__)
    return Formula(expression, variables, builder.notes[:1])


@cache
def _parser() -> Lark:
    return Lark.open_from_package(
        __name__, "grammar.lark", start="formula", parser="lalr", lexer="basic"
    )


class _Unbracketed(Operation):
    """An ``&``, ``|`` or ``^`` that was typed with no brackets around it."""


def _joining(operator: str, kind: type[Operation] = Operation) -> Callable[..., Expression]:
    """Return the method for a rule that is a list of operands, perhaps with operators
    between them.
    """

    def build(_: _Builder, children: Sequence[Expression]) -> Expression:
        operands = tuple(child for child in children if not isinstance(child, Token))
        return kind(operator, operands) if len(operands) > 1 else operands[0]

    return build


class _Builder(Transformer_NonRecursive):
    """Each method turns the children of one of the grammar's rules into an expression."""

    disjunction, exclusion, conjunction = map(_joining, "|^&")
    bit_or, bit_xor, bit_and = (_joining(operator, _Unbracketed) for operator in "|^&")

    def __init__(self) -> None:
        super().__init__(visit_tokens=False)
        self.first_places: dict[str, int] = {}
        self.notes: list[str] = []

    def equivalence(self, sides: list[Expression]) -> Expression:
        result, *later = sides
        for side in later:
            result = Operation("<->", (result, side))
        return result

    def implication(self, sides: list[Expression]) -> Expression:
        *premises, result = sides
        for premise in reversed(premises):
            result = Operation("->", (premise, result))
        return result

    def comparison(self, children: list[Expression]) -> Expression:
        sides, signs = children[::2], children[1::2]
        if not signs:
            return sides[0]
        result = chain(sides, ["==" if sign == "==" else "!=" for sign in signs])
        if bare := [side.operator for side in sides if isinstance(side, _Unbracketed)]:
            self.notes.append(
                f"As in Python, {bare[0]} binds more tightly than == and !=, so a comparison was "
                f"read as {shortened(bracketed(result))}. To compare first, put each comparison "
                "in brackets, or join them with and, or and xor."
            )
        return result

    def negated(self, children: list[Expression]) -> Expression:
        return negation(*children)

    def group(self, children: list[Expression]) -> Expression:
        (inside,) = children
        return Operation(*inside) if isinstance(inside, Operation) else inside

    def call(self, children: list) -> Expression:
        name, *arguments = children
        where = _place(name.line, name.column)
        if name.title() not in _FUNCTIONS:
            raise InputError(
                "oracle",
                f"this is no formula: at {where}, expected one of the functions "
                f"{', '.join(_FUNCTIONS)}, but found {reprlib.repr(str(name))}",
            )
        count, build = _FUNCTIONS[name.title()]
        if count not in (None, len(arguments)):
            raise InputError(
                "oracle", f"at {where}, {name} has {len(arguments)} arguments, but takes {count}"
            )
        return self.group([build(*arguments)])

    def variable(self, tokens: list[Token]) -> Expression:
        # Python, too, takes the different ways to write one letter for the same name.
        name = normalize("NFKC", str(tokens[0])).replace(" ", "")
        place = tokens[0].start_pos or 0
        self.first_places[name] = min(place, self.first_places.get(name, place))
        return name

    def constant(self, tokens: list[Token]) -> Expression:
        return tokens[0].lower() in ("true", "1")


def _syntax_error(text: str, error: UnexpectedCharacters | UnexpectedToken) -> InputError:
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    at = len(text.rstrip()) if at_end else error.pos_in_stream or 0
    before, word = text[:at], error.token if isinstance(error, UnexpectedToken) else text[at]
    # The lexer does not know what the parser wanted, so the parser reads up to the fault again.
    parser = _parser().parse_interactive(before)
    parser.exhaust_lexer()
    accepted = parser.accepts()
    if "NAME" in accepted:
        expected = "a variable, a negation or '('"
    elif "COMPARISON" in accepted:
        brackets = {"RPAR": " or ')'", "RSQB": " or ']'"}
        closing = "".join(text for token, text in brackets.items() if token in accepted)
        expected = f"an operator such as &, | or =={closing}"
    else:
        expected = "')'" if "RPAR" in accepted else "'('"
    where = _place(before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)
    after = f" (after {before.rstrip()[-25:]!r})" if before.strip() else ""
    found = "the formula ends" if at_end else f"found {reprlib.repr(str(word))}"
    return InputError(
        "oracle", f"this is no formula: at {where}{after}, expected {expected}, but {found}"
    )


def _place(line: int, column: int) -> str:
    return (f"line {line}, " if line > 1 else "") + f"column {column}"
