"""What a SAM folder says beside its tables: of the data, and of the model to fit to them."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.lowestoft.files import LowestoftFile
from yearclass.workbench.files.formats.lowestoft.sam_weights import add_weights
from yearclass.workbench.files.formats.sam.config import (
    USUAL_NAME,
    Config,
    Fleets,
    is_config,
    parse_config,
)
from yearclass.workbench.files.formats.sam.keys import Keys
from yearclass.workbench.files.formats.sam.settings import (
    has_one_catch,
    say_unsupported,
    take_data_settings,
    take_model,
)
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions

_CONFIG_FOLDER = re.compile(r"(sam.?)?conf(ig(uration)?)?", re.IGNORECASE)
_TAGS = re.compile(r"(.*[_-])?tags?\.(dat|txt|csv)", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"^[ \t]*#+'[ \t]*@(\S{1,30})", re.MULTILINE)


def configs_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.[cC][fF][gG]"))[:20]


def configs_for(folder: Path) -> dict[str, Path]:
    """Return the configurations in a folder of data or, if it has none, in a folder such as conf.

    They are keyed by their paths from the folder of data.
    """
    if own := configs_in(folder):
        return {path.name: path for path in own}
    whole = folder.resolve()
    places = {"": whole, "../": whole.parent} if "data" in whole.name.lower() else {"": whole}
    for lead, place in places.items():
        with suppress(OSError):
            near = [each for each in sorted(place.iterdir()) if _CONFIG_FOLDER.fullmatch(each.name)]
            for other in (*near, place / "run"):
                if found := configs_in(other):
                    return {f"{lead}{other.name}/{path.name}": path for path in found}
    return {}


@dataclass
class SamFolder:
    files: Sequence[LowestoftFile]
    answered: Collection[str]
    configs: Mapping[str, Path]
    fleets: Fleets
    draft: StockDraft
    options: ReadOptions

    def configure(self) -> None:
        """Follow the folder's configuration, or else SAM's defaults."""
        draft, (name, config, unmet) = self.draft, self._config()
        read = [each for each in self.files if draft.sources.get(each.name, LEFT_OUT) != LEFT_OUT]
        catches = [each for each in read if draft.sources[each.name] == "catch" and each.after]
        fleets = [each for each in catches if not (each.is_discards or each.is_all_fleets)]
        summed = draft.origins.get("catch", "").split(" + ")
        count = max(sum(each.name in summed for each in fleets), 1)
        take_data_settings(name, config, count, self.fleets, draft)
        if "catch" not in draft.tables:
            return
        tables = ["catch", *(table for _, table in self.fleets)]
        keys, variances = Keys(config, len(tables), unmet, {"fbarRange"}), list[str]()
        self._refuse_tags(keys)
        if has_one_catch(keys, count) and name:
            variances = take_model(name, keys, tables, draft)[1]
        files = [each for each in self.files if each.name not in self.answered]
        unmet += add_weights(files, self.fleets, variances, draft, self.options)
        unmet += [
            f"@{attribute} in {each.name} (R code, which is not run)"
            for each in read
            for attribute in _ATTRIBUTE.findall(read_text(each.path))[:5]
        ]
        if self.fleets or name:
            say_unsupported(unmet, draft)
        if self.fleets and not unmet and (name or any(each.word == "cn" for each in read)):
            draft.implied_method = "sam"
            if name:
                draft.settings["method"] = "sam"

    def _refuse_tags(self, keys: Keys) -> None:
        """Tags are the last fleet of a configuration that uses them."""
        tags = [each.name for each in self.files if _TAGS.fullmatch(each.name)]
        rows = len(keys.config.get("keyLogFsta", []))
        if tags and rows in (0, keys.fleets + 1):
            keys.unmet.append(f"tags ({tags[0]})")
            keys.fleets = rows or keys.fleets

    def _config(self) -> tuple[str, Config, list[str]]:
        """Return its name and keys, and what stands in the way of knowing them."""
        draft, texts = self.draft, dict.fromkeys(self.configs, "")
        for name, path in self.configs.items():
            with suppress(StockError):
                texts[name] = read_text(path)
        wanted = [name for name in texts if self.options.roles.get(name) != LEFT_OUT]
        known = [name for name in wanted if is_config(texts[name])]
        usual = [name for name in wanted if self.configs[name].name.lower() == USUAL_NAME]
        chosen = [name for name in usual if name in known] or known
        for name in texts:
            if name not in wanted:
                draft.pass_over(name, "as you asked")
            elif name not in known:
                draft.skip(name, "it does not have the $keys of SAM's configuration")
            elif chosen != [name]:
                only = f"only {USUAL_NAME} is read, unless you open another"
                draft.skip(name, f"of several configurations, {only}")
        if len(chosen) == 1:
            draft.use(chosen[0], "SAM's configuration")
            return chosen[0], parse_config(texts[chosen[0]]), []
        if chosen:
            return "", {}, [f"one of {', '.join(chosen)} (open that file to follow it)"]
        return "", {}, [f"{name} (it lacks $keys, as SAM's old format does)" for name in usual]
