"""Gates as matrix product operators: a row of small tensors, one for each qubit in their span.

A controlled gate is I + P x (U - I), where P projects onto its controls. That is a sum of two
products, so its bonds have dimension 2 however many controls it has. Neighbouring gates are
multiplied together while the bonds stay short, because each operator costs a sweep of the state.
Nothing is cut off here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from lackwalk.circuits.gates.elementary import Elementary

# By site, a tensor with the axes (left bond, out, in, right bond).
MatrixProductOperator = dict[int, np.ndarray]

_LONGEST_BOND = 8
_IDENTITY = np.eye(2)


def matrix_product_operators(
    gates: Iterable[Elementary], site: Sequence[int]
) -> list[MatrixProductOperator]:
    """Return the gates in a few operators, with qubit q at ``site[q]``."""
    operators: list[MatrixProductOperator] = []
    for gate in gates:
        operator = _from_gate(gate, site)
        if operators and _fit_together(operators[-1], operator):
            operator = _product(operator, operators.pop())
        operators.append(operator)
    return operators


def _from_gate(gate: Elementary, site: Sequence[int]) -> MatrixProductOperator:
    # Real tensors are several times quicker, and the walk's own gates are real.
    matrix = gate.matrix if gate.matrix.imag.any() else gate.matrix.real
    if not gate.controls:
        return {site[gate.target]: matrix[None, :, :, None]}
    factors = {site[qubit]: np.diag([1.0 - value, value]) for qubit, value in gate.controls}
    factors[site[gate.target]] = matrix - _IDENTITY
    first, last = min(factors), max(factors)
    operator = {}
    for place in range(first, last + 1):
        terms = np.array([_IDENTITY, factors.get(place, _IDENTITY)])
        operator[place] = np.einsum("lr,loi->loir", _IDENTITY, terms)
    operator[first] = operator[first].sum(axis=0, keepdims=True)
    operator[last] = operator[last].sum(axis=3, keepdims=True)
    return operator


def _fit_together(one: MatrixProductOperator, other: MatrixProductOperator) -> bool:
    return all(
        one[place].shape[3] * tensor.shape[3] <= _LONGEST_BOND
        for place, tensor in other.items()
        if place in one
    )


def _product(later: MatrixProductOperator, earlier: MatrixProductOperator) -> MatrixProductOperator:
    product = {**earlier, **later}
    for place in later.keys() & earlier.keys():
        both = np.einsum("aomb,cmid->acoibd", later[place], earlier[place])
        product[place] = both.reshape(both.shape[0] * both.shape[1], 2, 2, -1)
    return product
