"""R's values, as far as data need them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from yearclass.engine.arrays import Array

Kind = Literal["null", "numbers", "text", "list", "environment", "symbol", "s4", "code"]
_NA_INTEGER = -(2**31)


@dataclass(eq=False, slots=True)
class RValue:
    """`data` is a numpy vector, a list of texts (None for NA), a list of values, or a name.

    An S4 object's slots are its attributes. Functions and other code keep no data.
    """

    kind: Kind
    data: Any = ()
    attributes: dict[str, "RValue"] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.kind != "null"

    def __getitem__(self, name: str) -> "RValue":
        """Return the element of that name, as R's [[ does, or NULL."""
        return next((value for own, value in self.items() if own == name), NULL)

    def attribute(self, name: str) -> "RValue":
        return self.attributes.get(name, NULL)

    def items(self) -> Iterator[tuple[str, "RValue"]]:
        """Yield the elements of a list or an environment. An unnamed one has an empty name."""
        names = self.names
        for at, value in enumerate(self.elements):
            yield names[at] if at < len(names) else "", value

    @property
    def elements(self) -> list["RValue"]:
        return list(self.data) if self.kind in ("list", "environment") else []

    @property
    def names(self) -> list[str]:
        names = self.attribute("names")
        return [name or "" for name in names.data] if names.kind == "text" else []

    @property
    def classes(self) -> list[str]:
        classes = self.attribute("class")
        return [name or "" for name in classes.data] if classes.kind == "text" else []

    @property
    def numbers(self) -> Array:
        """The values in R's order, with NaN for NA. Anything but numbers gives none."""
        if self.kind != "numbers":
            return np.empty(0)
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN.
            values: Array = self.data.astype(float)
        values[self.data == _NA_INTEGER if self.data.dtype.kind == "i" else np.isnan(values)] = (
            np.nan
        )
        return values

    @property
    def texts(self) -> list[str]:
        """The values as R would print them, with a factor's levels in place of its codes."""
        if self.kind == "text":
            return ["NA" if text is None else text for text in self.data]
        levels = self.attribute("levels")
        if levels.kind == "text":
            by_code = dict(enumerate(levels.data, start=1))
            return [by_code.get(code) or "NA" for code in self.numbers.tolist()]
        return [number_text(value) for value in self.numbers.tolist()]

    @property
    def shape(self) -> tuple[int, ...]:
        """The dimensions, or the length if there are none or they do not fit the data."""
        sizes = self.attribute("dim").numbers[:20]
        if sizes.size and (sizes >= 0).all() and np.prod(sizes.clip(max=1e10)) == len(self.data):
            return tuple(int(size) for size in sizes)
        return (len(self.data),)

    @property
    def array(self) -> Array:
        return self.numbers.reshape(self.shape if self.kind == "numbers" else 0, order="F")

    def labels(self, axis: int) -> list[str]:
        """Return the names along one dimension, or none."""
        each = self.attribute("dimnames").elements
        if axis >= min(len(each), len(self.shape)) or len(each[axis].data) != self.shape[axis]:
            return []
        return each[axis].texts


NULL = RValue("null")
CODE = RValue("code")


def number_text(value: float) -> str:
    if not np.isfinite(value):
        return "NA"
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
