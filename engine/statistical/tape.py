"""Exact gradients by reverse accumulation, so that the model is written once, as its equations."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array

Back = Callable[[Array], Array]
Tape = list[tuple["Node", Sequence[tuple["Node", Back]]]]


class Node:
    """An array that notes on a tape how it was made. With no tape it is a constant."""

    __slots__ = ("gradient", "tape", "value")
    __array_ufunc__ = None  # An array on the left then leaves the arithmetic to us.

    def __init__(self, value: Any, tape: Tape | None = None) -> None:
        self.value: Array = value
        self.tape = tape
        self.gradient: Array | None = None

    def __add__(self, other: "Operand") -> "Node":
        return made(self.value + _value(other), (self, _same), (other, _same))

    def __sub__(self, other: "Operand") -> "Node":
        return made(self.value - _value(other), (self, _same), (other, np.negative))

    def __rsub__(self, other: "Array | float") -> "Node":
        return made(other - self.value, (self, np.negative))

    def __neg__(self) -> "Node":
        return made(-self.value, (self, np.negative))

    def __mul__(self, other: "Operand") -> "Node":
        left, right = self.value, _value(other)
        return made(left * right, (self, lambda g: g * right), (other, lambda g: g * left))

    def __truediv__(self, other: "Operand") -> "Node":
        bottom = _value(other)
        result = self.value / bottom
        return made(result, (self, lambda g: g / bottom), (other, lambda g: -g * result / bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __matmul__(self, matrix: Array) -> "Node":
        return made(self.value @ matrix, (self, lambda g: g @ matrix.T))

    def mapped(self, matrix: Array) -> "Node":
        """matrix @ self"""
        return made(matrix @ self.value, (self, lambda g: matrix.T @ g))

    def __getitem__(self, place: Any) -> "Node":
        """No element may be picked twice."""

        def back(gradient: Array) -> Array:
            whole = np.zeros(self.value.shape)
            whole[place] = gradient
            return whole

        return made(self.value[place], (self, back))

    def as_column(self) -> "Node":
        """(batch, n) to (batch, n, 1)"""
        return made(self.value[:, :, None], (self, lambda g: g[:, :, 0]))

    def as_row(self) -> "Node":
        """(batch, n) to (batch, 1, n)"""
        return made(self.value[:, None, :], (self, lambda g: g[:, 0, :]))

    def reshape(self, *shape: int) -> "Node":
        """Reshape each member of the batch."""
        old = self.value.shape
        return made(self.value.reshape(len(self.value), *shape), (self, lambda g: g.reshape(old)))

    def over_ages(self, weights: Array | None = None) -> "Node":
        """The sum of (batch, age, year) over ages, times weights (age, year) if they are given."""
        if weights is None:
            ones = np.ones((self.value.shape[1], 1))
            return made(self.value.sum(axis=1), (self, lambda g: g[:, None, :] * ones))
        total = np.einsum("bay,ay->by", self.value, weights)
        return made(total, (self, lambda g: g[:, None, :] * weights))

    def exp(self) -> "Node":
        result = np.exp(self.value)
        return made(result, (self, lambda g: g * result))

    def log(self) -> "Node":
        return made(np.log(self.value), (self, lambda g: g / self.value))

    def logistic(self) -> "Node":
        result = 0.5 + 0.5 * np.tanh(0.5 * self.value)
        return made(result, (self, lambda g: g * result * (1 - result)))

    def softplus(self) -> "Node":
        result = np.logaddexp(0, self.value)
        return made(result, (self, lambda g: g * -np.expm1(-result)))

    def positive_part(self) -> "Node":
        return made(np.maximum(self.value, 0), (self, lambda g: g * (self.value > 0)))

    def total(self, weights: Array | float = 1.0) -> "Node":
        """The weighted sum of each member of the batch."""
        weighted = self.value * weights
        spread = (-1, *(1,) * (weighted.ndim - 1))
        slope = np.broadcast_to(weights, weighted.shape[1:])
        value = weighted.reshape(len(weighted), -1).sum(axis=1)
        return made(value, (self, lambda g: g.reshape(spread) * slope))

    def sum_of_squares(self, weights: Array | float) -> "Node":
        weighted = self.value * weights
        spread = (-1, *(1,) * (weighted.ndim - 1))
        value = (weighted * self.value).reshape(len(weighted), -1).sum(axis=1)
        return made(value, (self, lambda g: (2 * g).reshape(spread) * weighted))


Operand = Node | Array | float


def _value(operand: Operand) -> Any:
    return operand.value if isinstance(operand, Node) else operand


def _same(gradient: Array) -> Array:
    return gradient


def made(value: Array, *sources: tuple[Operand, Back]) -> Node:
    """A result, with the function that passes its gradient back to each source."""
    taped = [
        (each, back) for each, back in sources if isinstance(each, Node) and each.tape is not None
    ]
    if not taped:
        return Node(value)
    result = Node(value, tape := taped[0][0].tape)
    assert tape is not None
    tape.append((result, taped))
    return result


def run_back(result: Node) -> None:
    """Give each source its gradient of a result that has one value for each member of the batch."""
    result.gradient = np.ones(result.value.shape)
    tape = result.tape or []
    while tape:
        node, sources = tape.pop()
        if node.gradient is None:
            continue
        for source, back in sources:
            gradient, shape = back(node.gradient), source.value.shape
            if gradient.shape != shape:
                axes = tuple(
                    axis for axis, size in enumerate(shape) if size != gradient.shape[axis]
                )
                gradient = gradient.sum(axis=axes, keepdims=True)
            source.gradient = gradient if source.gradient is None else source.gradient + gradient
