"""Claims about the matrices, the start states and the eigenvectors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import sqrt
from types import ModuleType

import numpy as np

from lackwalk.problems.base import STARTS
from lackwalk.problems.search import Search
from lackwalk.reference import MatrixFreeWalk, one_set, subspace, success_curve, symmetric
from lackwalk.validate.paper import printed
from lackwalk.validate.paper.claims import INCOMPLETE, Claim, converges

ONE_SET = Search(1000, 800, range(3), l1=0.7, l2=2.3)
BOTH_SETS = Search(500, 1500, range(5), range(2), l1=1.7, l2=4.1)
SYMMETRIC = Search(1000, 1000, range(5), range(5), l1=3, l2=3)


def claims() -> Iterator[Claim]:
    for name, search, step, expansion in (
        ("7D", ONE_SET, printed.step_7d, printed.first_order_7d),
        ("12D", BOTH_SETS, printed.step_12d, printed.first_order_12d),
    ):
        yield from _subspace_claims(name, search, step, expansion)
    yield _stationarity()
    says = "{} asymptotic eigenvectors, with eigenvalues 1, exp(+-i theta), {}"
    yield converges(
        "7D eigensystem",
        says.format(7, "-1, -exp(+-i phi)"),
        ONE_SET,
        lambda s: _eigen_error(one_set, s),
    )
    yield converges(
        "12D eigensystem",
        says.format(6, "exp(+-i phi), when symmetric"),
        SYMMETRIC,
        lambda s: _eigen_error(symmetric, s),
    )
    for search in (ONE_SET, replace(ONE_SET, start="stationary"), SYMMETRIC):
        name = "symmetric" if search is SYMMETRIC else search.start
        says = f"the {name} start is the printed sum a, b, c, ... of those eigenvectors"
        yield converges("expansions", says, search, _expansion_error)
    yield _equal_starts()


def _subspace_claims(
    name: str,
    search: Search,
    step: Callable[[Search], np.ndarray],
    expansion: Callable[[Search], np.ndarray],
) -> Iterator[Claim]:
    starts = [replace(search, start=start) for start in STARTS]
    small = [replace(each, n1=9, n2=7) for each in starts]
    for topic, says, error in (
        (
            "subspace",
            "the walk stays in it, from either start (against all arcs of K(9,7))",
            max(
                abs(MatrixFreeWalk(s).success_curve(40) - success_curve(s, 40)).max() for s in small
            ),
        ),
        ("matrix", "U is the printed matrix", abs(step(search) - subspace(search).step).max()),
        (
            "starts",
            "|s> and |sigma> are the printed vectors",
            max(abs(printed.start(s) - subspace(s).start).max() for s in starts),
        ),
    ):
        yield Claim(f"{name} {topic}", says, f"largest difference {error:.1e}", bool(error < 1e-13))
    yield converges(
        f"{name} matrix",
        "U is the appendix's U0 + U1, to first order",
        search,
        lambda s: _beyond_first_order(expansion(s), subspace(s).step),
    )


def _beyond_first_order(expansion: np.ndarray, step: np.ndarray) -> float:
    """What the expansion misses, relative to its first-order terms."""
    return abs(expansion - step).max() / abs(expansion - expansion.round()).max()


def _stationarity() -> Claim:
    moved = {}
    for start in STARTS:
        walk = MatrixFreeWalk(Search(9, 4, l1=0.7, l2=2.3, start=start))
        moved[start] = np.linalg.norm(walk.step(walk.start()) - walk.start())
    return Claim(
        "starts",
        "without marks |sigma> is stationary, and on an irregular graph |s> is not",
        f"a step on K(9,4) moves them by {moved['stationary']:.1e} and {moved['uniform']:.2f}",
        bool(moved["stationary"] < 1e-14 and moved["uniform"] > 0.1),
    )


def _equal_starts() -> Claim:
    def gap(l1: float, l2: float) -> float:
        one, other = (
            subspace(Search(1000, 1000, [0], l1=l1, l2=l2, start=s)).start for s in STARTS
        )
        return float(np.linalg.norm(one - other))

    return Claim(
        "starts",
        "|s> = |sigma> when n1 = n2",
        f"only if l1 = l2 too: on K(1000,1000) they differ by {gap(5, 5):.0e} at weights 5, 5 "
        f"and by {gap(5, 0):.1e} at 5, 0",
        gap(5, 5) < 1e-14 and gap(5, 0) > 1e-4,
        INCOMPLETE,
    )


def _eigen_error(formulas: ModuleType, search: Search) -> float:
    """The residual of the vectors within the pair of blocks that they span, relative to theta.

    They are of order zero, so the plain residual is as large as theta itself.
    """
    values, vectors = formulas.eigensystem(search)
    step = subspace(search).step
    same_block = np.equal.outer(values.real > 0, values.real > 0)
    overlaps = vectors.conj() @ (step @ vectors.T - vectors.T * values)
    return abs(overlaps * same_block).max() / formulas.theta(search)


def _expansion_error(search: Search) -> float:
    (n1, n2), (l1, _), k = search.sizes, search.weights, sum(search.counts)
    rate, size = 2 * l1 * n1 + k * n2, n1 + n2
    formulas = symmetric if symmetric.applies_to(search) else one_set
    terms: list[complex]
    if formulas is symmetric:
        a, scale = k / (2 * sqrt(k * (k + l1))), -sqrt(2) * (k + l1)
        terms = [a, a, 0, 0, sqrt(l1 * (k + 2 * l1)) / scale, k / scale]
    elif search.start == "uniform":
        b = (sqrt(k) * n2 + sqrt(k * n1 * n2)) / (2 * sqrt(size * rate))
        f = 1j * (sqrt(n2) - sqrt(n1)) / (2 * sqrt(size))
        terms = [-(sqrt(n1) + sqrt(n2)) * sqrt(l1 * n1 / (size * rate)), b, b, 0, 0, f, -f]
    else:
        b = sqrt(k * n2 / (2 * rate))
        terms = [-sqrt(2 * l1 * n1 / rate), b, b, 0, 0, 0, 0]
    return abs(np.array(terms) @ formulas.eigensystem(search)[1] - subspace(search).start).max()
