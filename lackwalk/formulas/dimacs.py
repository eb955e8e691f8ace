"""Reads DIMACS CNF, the format in which SAT solvers take a conjunction of clauses.

After the header ``p cnf VARIABLES CLAUSES``, each clause lists the numbers of its variables, with a
minus sign for a negated one, and ends with 0. A comment runs from ``c``, ``#`` or ``%`` to the end
of its line.
"""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterator

from lackwalk.formulas.formula import Expression, Formula, check_variables, joined, negation
from lackwalk.plumbing.display import counted

_COMMENT = re.compile(r"^\s*+c.*|(?:(?<![\w-])c\b|[#%]|//).*", re.I)
_HEADER = re.compile(r"^[ \t]*+p[ \t]+(w?cnf)\b", re.I | re.M)
_CLAUSE = re.compile(r"(?:[-+]?\d++\s++)++0")


def is_dimacs(text: str) -> bool:
    """Return whether the text has the header, or begins with a clause."""
    first = next((" ".join(words) for _, words in _lines(text)), "")
    return bool(_HEADER.search(text) or _CLAUSE.match(first))


def read_dimacs(text: str) -> Formula:
    """Return the formula, in the variables ``x1``, ``x2`` and so on.

    A fault raises a ValueError.
    """
    lines, notes = _lines(text), []
    variables = stated = None
    if _HEADER.search(text):
        variables, stated = _header(*next(lines))
        check_variables(variables)
    clauses = _clauses(list(lines), variables, stated)
    if variables is None:
        variables = max((abs(number) for clause in clauses for number in clause), default=0)
        check_variables(variables)
        notes.append(f"The file has no header, so its variables were taken as 1 to {variables}.")
    elif stated is not None and len(clauses) < stated:
        raise ValueError(
            f"it states {counted(stated, 'clause')} and holds {len(clauses):,}, so it may be cut "
            "short; if it is whole, correct the header"
        )
    elif stated is not None and len(clauses) > stated:
        notes.append(
            f"The file states {counted(stated, 'clause')}, and all {len(clauses):,} were read."
        )
    expression = joined("&", [joined("|", [*map(_literal, clause)]) for clause in clauses])
    return Formula(expression, [f"x{number + 1}" for number in range(variables)], notes)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the words of each line that holds more than a comment."""
    # The files of the SATLIB benchmarks end with a line "%" and a line "0", which is no clause.
    text = re.sub(r"^[ \t]*+%\s++0\s*+\Z", "", text, flags=re.M)
    for number, line in enumerate(text.replace("\N{MINUS SIGN}", "-").splitlines(), 1):
        if words := _COMMENT.sub("", line).split():
            yield number, words


def _header(line: int, words: list[str]) -> tuple[int, int]:
    header = " ".join(words).lower()
    if header.startswith("p wcnf"):
        raise ValueError(
            f"line {line}: it is weighted CNF, whose clauses need not all hold; to search for an "
            "assignment that satisfies them all, remove the weights and write p cnf"
        )
    if not (counts := re.fullmatch(r"p cnf (\d{1,18}) (\d{1,18})", header)):
        raise ValueError(f"line {line}: expected the header p cnf VARIABLES CLAUSES")
    return int(counts[1]), int(counts[2])


def _clauses(
    lines: list[tuple[int, list[str]]], variables: int | None, stated: int | None
) -> list[list[int]]:
    clauses: list[list[int]] = [[]]
    unended = None
    for line, words in lines:
        for word in words:
            if not re.fullmatch(r"[-+]?\d{1,9}", word):
                raise ValueError(f"line {line}: {reprlib.repr(word)} is no whole number")
            if variables is not None and abs(int(word)) > variables:
                raise ValueError(
                    f"line {line}: it states {variables} variables, and uses number "
                    f"{abs(int(word))}"
                )
            if int(word):
                clauses[-1].append(int(word))
            else:
                clauses.append([])
        if clauses[-1] and line != lines[-1][0]:
            unended = unended or line
    if not clauses[-1]:
        clauses.pop()
    # A clause may run over several lines, but only a matching count shows that this was meant.
    if unended and len(clauses) != stated:
        raise ValueError(f"line {unended}: the clause does not end with 0")
    return clauses


def _literal(number: int) -> Expression:
    return f"x{number}" if number > 0 else negation(f"x{-number}")
