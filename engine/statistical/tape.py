"""Reverse-mode automatic differentiation, so that the model is written once, as its equations."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array

Pullback = Callable[[Array], Array]
"""A vector-Jacobian product: from the gradient for a result to that for one operand."""
Tape = list[tuple["Node", Sequence[tuple["Node", Pullback]]]]


class Node:
    """An array (batch, ...) whose operations are recorded on a tape. With none it is a constant."""

    __slots__ = ("gradient", "tape", "value")
    __array_ufunc__ = None  # An array on the left then leaves the arithmetic to us.

    def __init__(self, value: Any, tape: Tape | None = None) -> None:
        self.value: Array = value
        self.tape = tape
        self.gradient: Array | None = None

    def __add__(self, other: "Operand") -> "Node":
        return record(self.value + _value(other), (self, _identity), (other, _identity))

    def __sub__(self, other: "Operand") -> "Node":
        return record(self.value - _value(other), (self, _identity), (other, np.negative))

    def __rsub__(self, other: "Array | float") -> "Node":
        return record(other - self.value, (self, np.negative))

    def __neg__(self) -> "Node":
        return record(-self.value, (self, np.negative))

    def __mul__(self, other: "Operand") -> "Node":
        left, right = self.value, _value(other)
        return record(left * right, (self, lambda g: g * right), (other, lambda g: g * left))

    def __truediv__(self, other: "Operand") -> "Node":
        divisor = _value(other)
        result = self.value / divisor
        return record(
            result, (self, lambda g: g / divisor), (other, lambda g: -g * result / divisor)
        )

    __radd__, __rmul__ = __add__, __mul__

    def __matmul__(self, matrix: Array) -> "Node":
        return record(self.value @ matrix, (self, lambda g: g @ matrix.T))

    def premultiplied(self, matrix: Array) -> "Node":
        """Return matrix @ self."""
        return record(matrix @ self.value, (self, lambda g: matrix.T @ g))

    def __getitem__(self, index: Any) -> "Node":
        """Return the elements at `index`. The gradient is wrong if any is picked twice."""

        def pullback(gradient: Array) -> Array:
            scattered = np.zeros(self.value.shape)
            scattered[index] = gradient
            return scattered

        return record(self.value[index], (self, pullback))

    def as_column(self) -> "Node":
        """Return (batch, n) as (batch, n, 1)."""
        return record(self.value[:, :, None], (self, lambda g: g[:, :, 0]))

    def as_row(self) -> "Node":
        """Return (batch, n) as (batch, 1, n)."""
        return record(self.value[:, None, :], (self, lambda g: g[:, 0, :]))

    def reshape(self, *shape: int) -> "Node":
        """Reshape each member of the batch."""
        old = self.value.shape
        return record(self.value.reshape(len(self.value), *shape), (self, lambda g: g.reshape(old)))

    def sum_over_ages(self, weights: Array | None = None) -> "Node":
        """Return (batch, age, year) summed over ages, times any `weights` (age, year)."""
        if weights is None:
            ones = np.ones((self.value.shape[1], 1))
            return record(self.value.sum(axis=1), (self, lambda g: g[:, None, :] * ones))
        total = np.einsum("bay,ay->by", self.value, weights)
        return record(total, (self, lambda g: g[:, None, :] * weights))

    def exp(self) -> "Node":
        result = np.exp(self.value)
        return record(result, (self, lambda g: g * result))

    def log(self) -> "Node":
        return record(np.log(self.value), (self, lambda g: g / self.value))

    def logistic(self) -> "Node":
        result = 0.5 + 0.5 * np.tanh(0.5 * self.value)
        return record(result, (self, lambda g: g * result * (1 - result)))

    def softplus(self) -> "Node":
        """Return log(1 + exp(x))."""
        result = np.logaddexp(0, self.value)
        return record(result, (self, lambda g: g * -np.expm1(-result)))

    def positive_part(self) -> "Node":
        return record(np.maximum(self.value, 0), (self, lambda g: g * (self.value > 0)))

    def total(self, weights: Array | float = 1.0) -> "Node":
        """Return the sum of weights * x over each member of the batch, as (batch,)."""
        weighted = self.value * weights
        batch_shape = (-1, *(1,) * (weighted.ndim - 1))
        derivative = np.broadcast_to(weights, weighted.shape[1:])
        value = weighted.reshape(len(weighted), -1).sum(axis=1)
        return record(value, (self, lambda g: g.reshape(batch_shape) * derivative))

    def sum_of_squares(self, weights: Array | float) -> "Node":
        """Return the sum of weights * x^2 over each member of the batch, as (batch,)."""
        weighted = self.value * weights
        batch_shape = (-1, *(1,) * (weighted.ndim - 1))
        value = (weighted * self.value).reshape(len(weighted), -1).sum(axis=1)
        return record(value, (self, lambda g: (2 * g).reshape(batch_shape) * weighted))


Operand = Node | Array | float


def _value(operand: Operand) -> Any:
    return operand.value if isinstance(operand, Node) else operand


def _identity(gradient: Array) -> Array:
    return gradient


def record(value: Array, *sources: tuple[Operand, Pullback]) -> Node:
    """Return a node for `value`, and record on the tape each operand with its pullback."""
    taped = [
        (each, pullback)
        for each, pullback in sources
        if isinstance(each, Node) and each.tape is not None
    ]
    if not taped:
        return Node(value)
    result = Node(value, tape := taped[0][0].tape)
    assert tape is not None
    tape.append((result, taped))
    return result


def backpropagate(result: Node) -> None:
    """Set `gradient` on every node that `result` (batch,) depends on. This empties the tape."""
    result.gradient = np.ones(result.value.shape)
    tape = result.tape or []
    while tape:
        node, sources = tape.pop()
        if node.gradient is None:
            continue
        for source, pullback in sources:
            gradient, shape = pullback(node.gradient), source.value.shape
            if gradient.shape != shape:
                axes = tuple(
                    axis for axis, size in enumerate(shape) if size != gradient.shape[axis]
                )
                gradient = gradient.sum(axis=axes, keepdims=True)
            source.gradient = gradient if source.gradient is None else source.gradient + gradient
