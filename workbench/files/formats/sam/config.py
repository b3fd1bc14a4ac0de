"""SAM's model.cfg, as a plain mapping."""

import math
import re
from contextlib import suppress

from yearclass.workbench.core.numerals import tidy

Fleets = list[tuple[str, str]]
"""The title and table of each survey, in the order that SAM numbers them."""
Config = dict[str, list[list[str]]]
"""The rows of words under each $key. A single value or a vector is one row."""

USUAL_NAME = "model.cfg"
F_PROCESSES = ("independent", "alike", "neighbours", "separable")
"""By corFlag."""
RECRUITS = {0: "walk", 3: "level"}
"""By stockRecruitmentModelCode."""
INDEX_OF = {
    0: ("spawning biomass", {"selectivity": "mature"}),
    2: ("fishable biomass", {"selectivity": "fishery"}),
    5: ("total biomass", {"selectivity": "flat", "unit": "biomass"}),
    6: ("total numbers", {"selectivity": "flat", "unit": "numbers"}),
}
"""By the code in keyBiomassTreat. The other codes are for series of catch or of F."""
_A_KEY = r"m(in|ax)Age|fbarRange|key[A-Z]|corFlag|obsCorStruct|stockRecruitment|fixVarToWeight"


def is_config(text: str) -> bool:
    return bool(re.search(rf"(?m)^[^\S\n]*\"?\$({_A_KEY})", text[:20_000]))


def parse_config(text: str) -> Config:
    """A key that comes twice with different values has the rows of both."""
    blocks: list[tuple[str, list[list[str]]]] = [("", [])]
    for line in text.split("\n"):
        words = re.findall(r"[^\s,;\"'“”]+", tidy(line.partition("#")[0]))
        if words and words[0].startswith("$"):
            blocks.append((words.pop(0)[1:], []))
        if words:
            blocks[-1][1].append(words)
    config: Config = {}
    for key, rows in blocks[1:]:
        config[key] = rows if config.get(key, rows) == rows else config[key] + rows
    return config


def words_of(config: Config, key: str) -> list[str]:
    return [word for row in config.get(key, []) for word in row]


def number(word: str) -> float:
    """-1 for NA, and NaN for what is no number."""
    with suppress(ValueError):
        return -1.0 if word.upper() == "NA" else float(word)
    return math.nan


def wholes(words: list[str]) -> list[int]:
    """None if any is not a whole number."""
    values = list(map(number, words))
    return list(map(int, values)) if all(v.is_integer() and abs(v) < 1e9 for v in values) else []


def whole_numbers(config: Config, key: str) -> list[int]:
    """A key's values in order, with -1 for NA. None if it is absent, or holds anything else."""
    return wholes(words_of(config, key))
