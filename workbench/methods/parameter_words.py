"""Words for the names of estimated parameters."""

from yearclass.workbench.core.wording import capital

_WORDS = {
    "m": "M",
    "f": "F",
    "r0": "R0",
    "ssb": "SSB",
    "mean_f": "mean F",
    "q_at_age": "q",
    "sd_at_age": "SD at age",
    "s": "selectivity shape s",
}
_MODEL_PARTS = ("ricker", "fishery", "effort", "beverton-holt")
_BY_AGE = ("q_at_age", "selectivity", "numbers", "survivors")


def parameter_words(name: str) -> str:
    """Return a label such as "spring q, age 3" for spring.q_at_age_3. Fleet names are kept."""
    owner, _, own = name.rpartition(".")
    parts = own.split("_")
    stem = "_".join(part for part in parts if not part[:1].isdigit())
    words = _WORDS.get(stem, stem.replace("_", " "))
    for label in (part for part in parts if part[:1].isdigit()):
        words += f", age {label}" if stem in _BY_AGE and len(label) < 4 else f" {label}"
    if not owner:
        return capital(words)
    return f"{capital(owner) if owner in _MODEL_PARTS else owner} {words}"
