"""Evaluates formulas typed as in a spreadsheet: =1200*1.1 for a value, *0.8 or /2 for a change."""

import decimal
import operator
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from yearclass.workbench.core.numerals import is_number, read_number, tidy, typed_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import exact, quoted

_LONGEST, _MOST_BRACKETS = 400, 40
_NUMBER = r"[0-9.,](?:[0-9.,' ]*[0-9.,])?(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|\S")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_FAULTS: dict[type[decimal.DecimalException], str] = {
    decimal.DivisionByZero: "divides by zero",
    decimal.Overflow: "is too large a number",
    decimal.Underflow: "is too small a number",
    decimal.InvalidOperation: "is undefined",
}
# Decimal arithmetic, so that 0.1+0.2-0.3 is zero, and a huge power is refused at once.
_CONTEXT = decimal.Context(prec=30, Emin=-300, Emax=300, traps=list(_FAULTS))


def evaluate_formula(text: str) -> str:
    """Return the value of a formula like =(3+4)/2, as text. Other text is returned unevaluated."""
    text = tidy(text)
    if not text.startswith("="):
        if re.fullmatch(r"[-0-9.,+ ()]*[0-9)] ?[*/^][-0-9.,+*/^ ()]+", text[:_LONGEST]):
            raise StockError(f"{quoted(text)} is not a number. For arithmetic, start with =.")
        return text
    if is_number(plain := text[1:].strip()):
        return plain
    with _parsing(text) as parser:
        return exact(_rounded(parser.sum()))


def is_scaling(text: str) -> bool:
    return tidy(text).startswith(("*", "/"))


def factor_of(text: str) -> float:
    """Return the multiplier that text like *1.1, /1000 or *(2/3) stands for."""
    text = tidy(text)
    if is_number(plain := text[1:].strip()):
        factor = typed_number(plain)
    else:
        with _parsing(text) as parser:
            factor = float(parser.power())
            if parser.next in _OPERATIONS:
                raise StockError(f"{quoted(text)} is ambiguous: put the factor in brackets.")
    if text[0] == "/" and abs(factor) < sys.float_info.min:
        raise StockError("Nothing can be divided by zero.")
    return factor if text[0] == "*" else 1 / factor


def multiplied(value: float, factor: float) -> float:
    """Return the product, rounded to 15 significant figures."""
    return _rounded(value * factor)


def _rounded(value: float | Decimal) -> float:
    return float(f"{value:.15g}")


@contextmanager
def _parsing(text: str) -> Iterator["_Parser"]:
    """Yield a parser of the text after its first character. Raise if any is left unread."""
    parser = _Parser(text)
    try:
        with decimal.localcontext(_CONTEXT):
            yield parser
    except decimal.DecimalException as fault:
        why = next(why for kind, why in _FAULTS.items() if isinstance(fault, kind))
        raise StockError(f"{quoted(text)} {why}.") from None
    if parser.next:
        raise parser.syntax_error()


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > _LONGEST or text.count("(") > _MOST_BRACKETS:
            raise StockError(
                f"A formula can have at most {_LONGEST} characters "
                f"and {_MOST_BRACKETS} pairs of brackets."
            )
        self._text = text
        self._tokens: list[str] = _TOKEN.findall(text[1:].replace("**", "^"))
        numbers = {t: typed_number(t) for t in self._tokens if re.fullmatch(_NUMBER, t)}
        points = all(read_number(token, ".") == value for token, value in numbers.items())
        if not points and any(read_number(token, ",") != numbers[token] for token in numbers):
            raise StockError(f"{quoted(text)} mixes decimal points and commas: use one of them.")
        self._numbers = numbers

    @property
    def next(self) -> str:
        return self._tokens[0] if self._tokens else ""

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop(0) if self.next in wanted else ""

    def syntax_error(self) -> StockError:
        if not self.next:
            return StockError(f"{quoted(self._text)} is unfinished.")
        advice = "Write 10% as 0.1." if self.next == "%" else "Use numbers, + - * / ^ and brackets."
        return StockError(f"{quoted(self._text)} cannot be read at {quoted(self.next)}. {advice}")

    def sum(self) -> Decimal:
        value = self._product()
        while sign := self._take("+", "-"):
            value = _OPERATIONS[sign](value, self._product())
        return value

    def _product(self) -> Decimal:
        value = self.power()
        while sign := self._take("*", "/"):
            value = _OPERATIONS[sign](value, self.power())
        return value

    def power(self) -> Decimal:
        """Parse a signed power. Spreadsheets and R disagree on -2^2 and 2^3^2, so refuse both."""
        sign, value = self._sign(), self._operand()
        if not self._take("^"):
            return sign * value
        exponent = self._sign() * self._operand()
        if sign < 0 or self.next == "^":
            ways = "-(2^2) or (-2)^2" if sign < 0 else "(2^3)^2 or 2^(3^2)"
            raise StockError(f"{quoted(self._text)} is ambiguous: add brackets, as in {ways}.")
        return value**exponent if exponent >= 0 or value else 1 / value

    def _sign(self) -> int:
        return -1 if self._take("+", "-") == "-" else 1

    def _operand(self) -> Decimal:
        if self.next in self._numbers:
            return Decimal(repr(self._numbers[self._tokens.pop(0)]))
        if self._take("("):
            value = self.sum()
            if self._take(")"):
                return value
        raise self.syntax_error()
