"""SAM's model.cfg, as a plain mapping."""

import re

Config = dict[str, list[list[str]]]
"""The rows of words under each $key. A single value or a vector is one row."""


def is_config(text: str) -> bool:
    return bool(re.search(r"(?m)^\s*\$(minAge|maxAge|fbarRange|keyBiomassTreat)", text[:20_000]))


def parse_config(text: str) -> Config:
    config: Config = {}
    rows: list[list[str]] = []
    for line in text.split("\n"):
        words = [word.strip('"') for word in line.partition("#")[0].split()]
        if words and words[0].startswith("$"):
            rows = config[words.pop(0)[1:]] = []
        if words:
            rows.append(words)
    return config


def whole_numbers(config: Config, key: str) -> list[int]:
    """A key's values in order, with -1 for NA. None if it is absent, or holds anything else."""
    words = ["-1" if word == "NA" else word for row in config.get(key, []) for word in row]
    if all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in words):
        return [int(word) for word in words]
    return []
