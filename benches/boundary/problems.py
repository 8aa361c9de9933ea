"""The cases of tests/cases/boundary as solve_bvp takes them, with analytic Jacobians.

Each starts from the guess in its text, or else from the polynomial that meets its conditions, as ours does. Left out are
the cases without a unique solution, and the eigenproblems, where solve_bvp finds one value from a guess and not six.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Entry = float | Array


@dataclass
class Problem:
    """`names` are the first unknowns, and the conditions are `left y(a) + right y(b) = targets`."""

    names: list[str]
    span: tuple[float, float]
    rates: Callable[..., Array]
    jacobian: Callable[..., Array | tuple[Array, Array]]
    left: Array
    right: Array
    targets: Array
    guess: Callable[[Array], Array]
    constants: list[float] | None = None
    singular_term: Array | None = None


def rows(x: Array, *entries: Entry) -> Array:
    result = np.empty((len(entries), x.size))
    for index, entry in enumerate(entries):
        result[index] = entry
    return result


def companion(x: Array, *last_row: Entry) -> Array:
    """The Jacobian of one equation of higher order, written as a system."""
    order = len(last_row)
    result = np.zeros((order, order, x.size))
    for index, entry in enumerate(last_row):
        result[-1, index] = entry
        if index > 0:
            result[index - 1, index] = 1
    return result


def separated(
    order: int, left: Sequence[int], right: Sequence[int], targets: Sequence[float]
) -> tuple[Array, Array, Array]:
    """Conditions on the derivatives of these orders, at either end."""
    identity = np.eye(order)
    at_left = np.vstack([identity[list(left)], np.zeros((len(right), order))])
    at_right = np.vstack([np.zeros((len(left), order)), identity[list(right)]])
    return at_left, at_right, np.array(targets, dtype=float)


def bratu(height: float) -> Problem:
    return Problem(
        ["y"],
        (0, 1),
        lambda x, y: rows(x, y[1], -np.exp(y[0])),
        lambda x, y: companion(x, -np.exp(y[0]), 0),
        *separated(2, [0], [0], [0, 0]),
        lambda x: height * rows(x, np.sin(np.pi * x), np.pi * np.cos(np.pi * x)),
    )


PROBLEMS = {
    "blasius": Problem(
        ["f", "f'", "f''"],
        (0, 20),
        lambda x, y: rows(x, y[1], y[2], -y[0] * y[2] / 2),
        lambda x, y: companion(x, -y[2] / 2, 0, -y[0] / 2),
        *separated(3, [0, 1], [1], [0, 0, 1]),
        lambda x: rows(x, x * x / 40, x / 20, 1 / 20),
    ),
    "bratu": bratu(0),
    "bratu-other-solution": bratu(4),
    "layer-inside": Problem(
        ["y"],
        (-1, 1),
        lambda x, y: rows(x, y[1], -1e6 * x * y[1]),
        lambda x, y: companion(x, 0, -1e6 * x),
        *separated(2, [0], [0], [-1, 1]),
        lambda x: rows(x, x, 1),
    ),
    "linear": Problem(
        ["y"],
        (0, np.pi / 2),
        lambda x, y: rows(x, y[1], -y[0]),
        lambda x, y: companion(x, -1, 0),
        *separated(2, [0], [0], [1, 2]),
        lambda x: rows(x, 1 + 2 * x / np.pi, 2 / np.pi),
    ),
    "loaded-beam": Problem(
        ["w"],
        (0, 2),
        lambda x, y: rows(x, y[1], y[2], y[3], 1),
        lambda x, y: companion(x, 0, 0, 0, 0),
        *separated(4, [0, 2], [0, 2], [0, 0, 0, 0]),
        lambda x: rows(x, 0, 0, 0, 0),
    ),
    "periodic": Problem(
        ["y"],
        (0, 2 * np.pi),
        lambda x, y: rows(x, np.cos(x) - y[0]),
        lambda x, y: companion(x, -1),
        np.eye(1),
        -np.eye(1),
        np.zeros(1),
        lambda x: rows(x, 0),
    ),
    "singular-end": Problem(
        ["y"],
        (0, 1),
        lambda x, y: rows(x, y[1], -(y[0] ** 5)),
        lambda x, y: companion(x, -5 * y[0] ** 4, 0),
        *separated(2, [1], [0], [0, np.sqrt(3) / 2]),
        lambda x: rows(x, np.sqrt(3) / 2, 0),
        singular_term=np.diag([0.0, -2.0]),
    ),
    "thin-layer": Problem(
        ["y"],
        (0, 1),
        lambda x, y: rows(x, y[1], 1e7 * (1 - y[1])),
        lambda x, y: companion(x, 0, -1e7),
        *separated(2, [0], [0], [0, 0]),
        lambda x: rows(x, 0, 0),
    ),
    "unknown-parameter": Problem(
        ["y"],
        (0, np.pi),
        lambda x, y, a: rows(x, y[1], (10 * np.cos(2 * x) - a[0]) * y[0]),
        lambda x, y, a: (companion(x, 10 * np.cos(2 * x) - a[0], 0), rows(x, 0, -y[0])[:, None]),
        *separated(2, [0, 1], [1], [1, 0, 0]),
        lambda x: rows(x, np.cos(4 * x), -4 * np.sin(4 * x)),
        constants=[15],
    ),
}
