"""The same methods in plain loops: a yardstick for speed, and a second opinion for the tests."""

from math import exp, expm1, log, sqrt


def exact_f(catch, survivors, m):
    low, high = 1e-9, 20.0
    for _ in range(50):
        f = (low + high) / 2
        low, high = (f, high) if survivors * f / (f + m) * expm1(f + m) < catch else (low, f)
    return f


def vpa(catch, m, terminal_f):
    """Return numbers as [age][year], by the exact catch equation."""
    ages, years = len(catch), len(catch[0])
    numbers = [[0.0] * years for _ in range(ages)]
    for year in reversed(range(years)):
        for age in range(ages):
            if age == ages - 1 or year == years - 1:
                z = terminal_f + m
                numbers[age][year] = catch[age][year] * z / terminal_f / -expm1(-z)
            else:
                left = numbers[age + 1][year + 1]
                numbers[age][year] = left * exp(exact_f(catch[age][year], left, m) + m)
    return numbers


def xsa(catch, m, fleets, *, qage, fse, rounds):
    """Return N by (age, year). `fleets` holds ({(age, year): index}, time of year).

    It has F shrinkage over 5 years and 3 ages, a least standard error of 0.3, and no taper.
    """
    ages, years = len(catch), len(catch[0])
    ends = [(a, y) for a in range(ages) for y in range(years) if a == ages - 1 or y == years - 1]
    n = {(a + 1, y + 1): max(catch[a][y], 1.0) for a, y in ends}
    for _ in range(rounds):
        f = {}
        for y in reversed(range(years)):
            for a in range(ages):
                n[a, y] = n[a + 1, y + 1] * exp(m) + catch[a][y] * exp(m / 2)
                f[a, y] = log(n[a, y] / n[a + 1, y + 1]) - m
        numbers, sums = dict(n), {end: [0.0, 0.0] for end in ends}
        for values, time in fleets:
            misses = {c: log(v / n[c]) + time * (f[c] + m) for c, v in values.items()}
            for age in {a for a, _ in values}:
                plateau = [miss for (a, _), miss in misses.items() if a == min(age, qage)]
                own = {c: e - sum(plateau) / len(plateau) for c, e in misses.items() if c[0] == age}
                variance = sum(e * e for e in own.values()) / (len(own) - 1) * (1 + 1 / len(own))
                for (a, y), miss in own.items():
                    steps = min(ages - a, years - y)
                    fished = sum(f[a + step, y + step] for step in range(steps))
                    weight = exp(-fished) / max(sqrt(variance), 0.3) ** 2
                    total = sums[a + steps - 1, y + steps - 1]
                    total[0] += weight * (log(n[a + steps, y + steps]) + miss)
                    total[1] += weight
        for (a, y), (top, bottom) in sums.items():
            near = [f[k, y] for k in range(a - 3, a)] if a == ages - 1 else []
            near = near or [f[a, k] for k in range(y - 5, y)]
            mean = sum(near) / len(near)
            shrunk = log(catch[a][y] * (mean + m) / mean / expm1(mean + m))
            n[a + 1, y + 1] = exp((top + shrunk / fse**2) / (bottom + 1 / fse**2))
    return numbers
