import pytest

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.editing.arithmetic import evaluate_formula, factor_of


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("=1200*1.1", "1320"),
        ("= (3 + 4) / 2", "3.5"),
        ("=10-4-3+2*3^2", "21"),
        ("=8/4/2", "1"),
        ("=0.1+0.2-0.3", "0"),
        ("=2^-1*-4", "-2"),
        ("=(-2)**2", "4"),
        ("=1,5*1 200", "1800"),
        ("=1,200.5*2", "2401"),
        ("=1e-3*2E+3", "2"),
        ("=5\u22122", "3"),
        ("=10%", "10%"),
        ("0.2, 0.3", "0.2, 0.3"),
    ],
)
def test_sums(typed, value):
    assert evaluate_formula(typed) == value


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("=1/(2-2)", "divides by zero"),
        ("=0^-1", "divides by zero"),
        ("=0/0", "is undefined"),
        ("=(-8)^0.5", "is undefined"),
        ("=9^(9^99)", "too large"),
        ("=1e308*10", "too large"),
        ("=0.1^999", "too small"),
        ("=-2^2", "is ambiguous"),
        ("=2^3^2", "is ambiguous"),
        ("=1,200*2", "is ambiguous: type 1200 or 1.200"),
        ("=1.200*1,5", "mixes decimal points and commas"),
        ("=1200+10%", "Write 10% as 0.1"),
        ("=1 2+3", "not a number"),
        ("=2(3)", "cannot be read"),
        ("=abs(1)", "cannot be read"),
        ("=(1+2", "unfinished"),
        ("=", "unfinished"),
        ("=" + "(" * 150 + "1" + ")" * 150, "at most 400 characters"),
        ("=" + "1+" * 9000 + "1", "at most 400 characters"),
        ("1200*1.1", "start with ="),
    ],
)
def test_refusals(typed, reason):
    with pytest.raises(StockError, match=reason):
        evaluate_formula(typed)


def test_factors():
    assert [*map(factor_of, ["*0,8", "/2", "*(3/4)", "/10^2", "*50%"])] == [
        0.8,
        0.5,
        0.75,
        0.01,
        0.5,
    ]
    for typed, reason in [("/0", "zero"), ("/(1-1)", "zero"), ("*1+2", "brackets"), ("*", "unfin")]:
        with pytest.raises(StockError, match=reason):
            factor_of(typed)
