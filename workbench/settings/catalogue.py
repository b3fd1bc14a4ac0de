"""All the settings, in the sections and order of the forms."""

from typing import Any

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.methods.settings import DRAWS
from yearclass.workbench.methods.statistical.settings import PROFILE_OF, PROFILE_VALUES
from yearclass.workbench.settings import diagnostics

_BY_TITLE: dict[str, tuple[Setting[Any], ...]] = {
    "Diagnostics": (
        diagnostics.INFLUENCE_ON,
        diagnostics.PEELS,
        PROFILE_OF,
        PROFILE_VALUES,
        DRAWS,
    ),
}
BY_TITLE = {title: Section(title, settings) for title, settings in _BY_TITLE.items()}
