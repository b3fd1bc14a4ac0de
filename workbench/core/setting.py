"""The declaration of one setting."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar, cast

from yearclass.workbench.core.containers import by_label, is_labelled, is_series
from yearclass.workbench.core.kinds import Kind, NumberList, Whole
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import spans

T = TypeVar("T")


@dataclass(frozen=True)
class Derived(Generic[T]):
    """A default that depends on the stock."""

    description: str
    function: Callable[[Stock], T]


def automatic(description: str) -> Derived[Any]:
    """Return the default for an `OrAuto` setting, which is None: the analysis calculates it."""
    return Derived(description, lambda stock: None)


@dataclass(frozen=True, eq=False)
class Setting(Generic[T]):
    """One setting. The form, `--set`, stock.toml and the reference page are all built from this."""

    key: str
    label: str
    kind: Kind[T]
    default: T | Derived[T]
    help: str
    unit: str = ""
    applies: Callable[[Stock], bool] = lambda stock: True
    """Whether the stock's other settings make use of this one."""
    assumed: bool = False
    """Whether the analyst is told, as an assumption, when the default is used."""
    alias: str = ""
    """How another program spells the key."""

    def of(self, stock: Stock) -> T:
        """Return the stock's value of this setting, or else the default."""
        if self.key in stock.settings:
            return cast(T, stock.settings[self.key])
        if not isinstance(self.default, Derived):
            return self.default
        known = vars(stock).setdefault("_defaults", {})  # A stock never changes.
        if self.key not in known:
            function = stock.declared.defaults(stock).get(self.key, self.default.function)
            known[self.key] = function(stock)
        return cast(T, known[self.key])

    def where(self, applies: Callable[[Stock], bool]) -> "Setting[T]":
        """Return a copy of this setting with another condition for when it applies."""
        return replace(self, applies=applies)

    def is_at(self, *values: T) -> Callable[[Stock], bool]:
        """Return a test of whether this setting applies to a stock and has one of these values."""
        return lambda stock: self.applies(stock) and self.of(stock) in values

    def is_set(self, stock: Stock) -> bool:
        return self.key in stock.settings

    def read(self, given: object, stock: Stock | None = None) -> T:
        """Return the checked value. With `stock`, a list by age or year may be a dict or Series."""
        kind = self.kind
        try:
            if stock and isinstance(kind, NumberList) and kind.by and is_labelled(given):
                given = by_label(given, kind.by, stock.ages if kind.by == "age" else stock.years)
            elif is_labelled(given) and not is_series(given):
                raise StockError(f"This setting cannot be given as a {type(given).__name__}.")
            return self.kind.read(given)
        except StockError as error:
            raise StockError(f"{self.key}: {error}") from None

    def allowed(self, stock: Stock) -> range | None:
        """Return the ages or years that the stock allows, or None if there is no such limit."""
        kind = self.kind
        return kind.within(stock) if isinstance(kind, Whole) and kind.within else None

    def nearest(self, stock: Stock) -> T:
        """Return the setting's value, moved to the nearest allowed age or year if necessary."""
        value, allowed = self.of(stock), self.allowed(stock)
        return cast(T, min(max(cast(int, value), allowed[0]), allowed[-1])) if allowed else value

    def bounds(self, stock: Stock) -> str:
        allowed = self.allowed(stock)
        return f"{allowed[0]} to {allowed[-1]}" if allowed else self.kind.bounds

    def check(self, stock: Stock) -> None:
        """Refuse an age or a year that the stock does not allow."""
        allowed, value = self.allowed(stock), self.of(stock)
        if allowed is not None and value not in allowed:
            choices = f"use {spans(allowed)}" if allowed else "it has too few ages or years"
            raise StockError(f"{self.key}: {value} does not fit this stock: {choices}.")
