"""The keys of a model.cfg, checked against the data, with a list of those that cannot be met."""

from collections.abc import Collection
from dataclasses import dataclass, field

from yearclass.workbench.core.wording import counted
from yearclass.workbench.files.formats.sam.config import Config, number, wholes, words_of

_LACKING = {
    "keyVarLogP": "a larval index in parts",
    "fracMixF": "heavy tails in F",
    "fracMixN": "heavy tails in N",
    "fracMixObs": "heavy tails in the observations",
    "stockWeightModel": "a process for stock weights",
    "catchWeightModel": "a process for catch weights",
    "matureModel": "a process for maturity",
    "mortalityModel": "a process for M",
    "logNMeanAssumption": "the mean or mode of N",
    "initState": "a prior on the first year",
}
_IDLE = (
    *("keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar"),
    *("keyMatureMean", "keyMortalityMean", "keyMortalityObsVar", "hockeyStickCurve"),
    *("keyMatureObsVar", "keyMortalityCovariate", "mortalityModelMeanStructure"),
    *("seasonFirstYear", "seasonFixedEffect"),
)
"""These count only with an option that is itself refused."""
_NEUTRAL: dict[str, list[float]] = {
    "seasonTimes": [0, 1],
    "isFishingSeason": [1],
    "fecundityScaling": [1],
    "keyScaleMModel": [0],
}
"""The values at which these keys of SAM 0.12.4 change nothing."""
_OFF_IN_NEW_SAM = (
    *("keyLogFmu", "keyLogFrho", "keyLogFseason", "recruitmentAutocorrelation"),
    *("keyLogFbound_kappa", "keyLogFbound_alpha", "keyLogFbound_tau", "recVarScaleDegree"),
    *("keyLogFboundTAC_kappa", "keyLogFboundTAC_alpha"),
)


@dataclass
class Keys:
    config: Config
    fleets: int
    """How many rows a matrix has."""
    unmet: list[str] = field(default_factory=list)
    asked: set[str] = field(default_factory=set)

    def shown(self, key: str) -> str:
        words = words_of(self.config, key)
        more = ["..."] if len(words) > 8 else []
        return " ".join([key[:40], *(word[:12] for word in words[:8]), *more])

    def refuse(self, key: str, why: str = "") -> None:
        self.unmet.append(f"{self.shown(key)} ({why})" if why else self.shown(key))

    def words(self, key: str) -> list[str]:
        self.asked.add(key)
        return words_of(self.config, key)

    def vector(self, key: str, *sizes: int) -> list[int]:
        """Empty if the key is absent or refused."""
        values = wholes(words := self.words(key))
        if words and not values:
            self.refuse(key, "whole numbers are due")
        elif key in self.config and sizes and len(values) not in sizes:
            self.refuse(key, f"it needs {counted(sizes[0], 'value')}")
            return []
        return values

    def code(self, key: str, known: Collection[int], why: str = "") -> int | None:
        for value in self.vector(key, 1):
            if value in known:
                return value
            self.refuse(key, why)
        return None

    def matrix(self, key: str, width: int, height: int | None = None) -> list[list[int]]:
        """Empty if the key is absent or refused. It may be wider only by what changes nothing."""
        self.asked.add(key)
        if key not in self.config:
            return []
        rows = [wholes(row) for row in self.config[key]]
        height = self.fleets if height is None else height
        if not all(rows):
            self.unmet.append(f"{key} (whole numbers are due)")
        elif len(rows) != height or not all(
            len(row) == len(rows[0]) >= width and {*row[width:]} <= {-1, row[width - 1]}
            for row in rows
        ):
            sizes = " or ".join(map(str, sorted({*map(len, rows)})[:3])) or "0"
            due = f"the data need {height} of {width}"
            self.unmet.append(f"{key} with {counted(len(rows), 'row')} of {sizes} ({due})")
        else:
            return [row[:width] for row in rows]
        return []

    def refuse_the_rest(self) -> list[str]:
        """Returns the unknown keys that seem to be switched off."""
        if {*map(str.upper, self.words("obsLikelihoodFlag"))} - {"LN", "NA"}:
            self.refuse("obsLikelihoodFlag", "only LN is fitted")
        off = []
        for key in [key for key in self.config if key not in (*self.asked, *_IDLE)]:
            # In a key of parameters, 0 is the first of them.
            nothing = {-1} if key.startswith("key") else {0, -1}
            values, is_new = (
                list(map(number, self.words(key))),
                key in (*_NEUTRAL, *_OFF_IN_NEW_SAM),
            )
            if values != _NEUTRAL[key] if key in _NEUTRAL else {*values} - nothing:
                self.refuse(key, _LACKING.get(key, "" if is_new else "an unknown key"))
            elif key not in _LACKING and not is_new:
                off.append(key[:40])
        return off
