"""The unit that a title states. A word counts only where it stands as a unit does."""

import re

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_FISH = r"(?:fish(?:es)?|ind(?:iv|ividuals?)?|numbers?|nos?|specimens|stk|pcs|экз|шт)"
_COUNTS = {
    1e2: r"hundreds",
    1e3: r"thousands?|thous|thsd?|tusen|tusind|tausend|tsd|milliers?|тыс|千[尾匹]",
    1e4: r"万[尾匹]",
    1e6: r"mill?ions?|million(?:er|en)|millones|mill(?=\.|\s*[)\]|])|mio|mln|млн|百万[尾匹]",
    1e9: r"billions?|milliard(?:s|er|en)?|млрд",
}
_TIMES = {10: "tens?|10", 100: "hundreds?|100"}
# An amount ("12 million"), a count of something else ("millions of euros") or a name.
_NO_UNIT = re.compile(
    r"(?<![\w.,/-])(?!10{0,2} |\d{4} )\d[\d.,]* (?:thousand|[mb]illion|mio|mln)\b"
    r"|\b(?:thousands?|[mb]illions?|mio|mln)\.? (?:of )?"
    r"(?:[€$£]|(?:eur|euros?|usd|dollars?|[dns][eok]k|gbp|yen|t|tonnes?|tons?|kg|hooks|eggs)\b)"
    rf"|\b(?:thousand|[mb]illion) (?!(?:of )?{_FISH}\b|(?:at|by|per|in|for)\b)(?=[a-z])"
)
_POWER = r"(?<![\d.])(?:10 ?(?:\^|\*\*|e)|1(?:\.0+)?e)\(?[-+]?0?([1-9])(?!\d)"
# 1000, '000 or 000s, and then nothing but the fish: "1000 m" and "per 1000 hooks" are no units.
_ZEROS = (
    r"(?<![\d.,])(?<!\d[ '])(?<!per )(1?(?:[ ,.']?000){1,3}|(?<=[x*(])10{2,9}"
    r"|(?:(?<=[x*(])|(?<=[x*] )|(?<=in |of ))10{1,2}(?:[ ,.']?000){1,2})"
    rf"(?='?s\b|\s*(?:of )?{_FISH}\b|\s*[)\]|,;](?!\d))"
)
_ONE_FISH = (
    r"(?:[(\[]|\bin |\bunits? ?[:=]) ?(?:(?:numbers?|no\.?) of |single )?"
    r"(?:fish|individuals)\s*[)\]|]"
)

_TONNES = {
    1e-6: r"gram(?:me)?s?|gramm",
    1e-3: r"kgs?|kilos?|kilogram(?:me)?s?",
    0.45359237e-3: r"lbs?|pounds",
}
_LETTERS = {1e-6: "gr?", 1.0: "(?:t|tonnes?)"}
_BEFORE_LETTER = r"(?:[(\[|]|\bin |\bunits? ?[:=]|(?:weights?|wts?|waa|mass|age|weca|west)[ ,:/]+)"
_AFTER_LETTER = r"\.?\s*(?:[)\]|;,]|/ ?(?:fish|ind)|per\b|wet\b|\d{4})"
_PER_MANY = rf"(?:\bper|/) ?(10+|1[ ,]000|hundred|thousand) ?(?:{_FISH}\b|[)\]|])"
_ABOUT_UNITS = re.compile(
    rf"{'|'.join([*_COUNTS.values(), *_TONNES.values(), _FISH])}|mill|tens"
    r"|[a-z]|units?|notes?|nb|all|the|are|is|in|of|at|as|and|per|age|given|expressed|shown|mean"
    r"|values|figures|data|catch(es)?|stock|weights?"
)
_AREA = r"\b(?:[ivx]+|\d{1,2})\.?[a-k]{0,4}\([a-k]\)"


def _tidied(title: str) -> str:
    """In lower case, with a bar at either end as there is between cells."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), title[:2000])
    text = text.lower().translate(str.maketrans("_\u00d7\u2019\u2018`", " x'''"))
    return f"|{' '.join(text.split())}|"


def _spelt(sizes: dict[float, str], text: str) -> set[float]:
    return {
        size
        for size, words in sizes.items()
        if re.search(rf"(?<![a-z百])(?:{words})(?![a-z])", text)
    }


def fish_stated(title: str) -> set[float]:
    """Each number of fish that the title says 1 in the table to be."""
    text, sizes = _NO_UNIT.sub(" ", _tidied(title)), set()
    for times, words in _TIMES.items():
        for size in (1e3, 1e6):
            many = rf"(?<![^ (\[|x])(?:{words})[ -](?:of )?(?:{_COUNTS[size]})(?![a-z])"
            text, count = re.subn(many, " ", text)
            sizes |= {times * size} if count else set()
    sizes |= _spelt(_COUNTS, text)
    sizes |= {10.0 ** int(power) for power in re.findall(_POWER, text)}
    sizes |= {10.0 ** zeros.count("0") for zeros in re.findall(_ZEROS, text)}
    return sizes or ({1.0} if re.search(_ONE_FISH, text) else set())


def tonnes_stated(title: str) -> set[float]:
    """Each weight, in tonnes, that the title says 1 in the table to be."""
    text = re.sub(_AREA, " ", _tidied(title))
    sizes = _spelt(_TONNES, text) | {
        size
        for size, letter in _LETTERS.items()
        if re.search(rf"{_BEFORE_LETTER} ?{letter}{_AFTER_LETTER}", text)
    }
    if many := re.search(_PER_MANY, text):
        fish = {"hundred": 100, "thousand": 1000}.get(many[1]) or 10 ** many[1].count("0")
        return {size / fish for size in sizes}
    return sizes


def doubtful_count(title: str) -> str:
    """Words such as "12 million", which hold a unit's name but do not stand as one."""
    return found[0].strip() if (found := _NO_UNIT.search(_tidied(title))) else ""


def is_about_units(text: str) -> bool:
    """Whether it gives a unit and says nothing else, as "Numbers are in millions" does."""
    words = re.findall(r"[^\W\d_]+", text[:200].lower())
    plain = all(map(_ABOUT_UNITS.fullmatch, words)) and not re.search(r"\b(19|20)\d\d\b", text)
    return plain and len(text) > 1 and bool(fish_stated(text) or tonnes_stated(text))
