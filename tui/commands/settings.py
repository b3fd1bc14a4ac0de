"""The list of all the settings, and the room that the form takes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Picker
from yearclass.tui.lines import clipped
from yearclass.tui.panes.form import mark_of, value_text
from yearclass.tui.synonyms import synonyms_of
from yearclass.workbench.biology.subject import BIOLOGY
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.data.titles import setting_title
from yearclass.workbench.methods.forms import applies, form_sections
from yearclass.workbench.pages import listing

_NUMBER_ROOM, _VALUE_ROOM = 16, 35


def go_to_setting(desk: Desk, setting: Setting[Any]) -> None:
    desk.form.go_to(setting)
    desk.pane = desk.form


def setting_options(desk: Desk) -> list[Option]:
    """List each setting under its section, and after the setting that it depends on.

    Away from the Biology page only a search finds its settings, as no assessment needs them.
    """
    options = {}
    aside = [section.title for section in BIOLOGY.sections if desk.page is not listing.BIOLOGY]
    for title, settings in form_sections(desk.stock).items():
        lead = ""
        for setting in settings:
            label = setting.label.strip()
            lead = label if label == setting.label else lead
            mark, ink = mark_of(setting, desk.stock, desk.document.baseline)
            changed = mark == "*" or setting.is_set(desk.stock)
            room = _NUMBER_ROOM if isinstance(setting.of(desk.stock), float) else _VALUE_ROOM
            value = clipped(value_text(setting, desk.stock, room), _VALUE_ROOM)
            options[setting.key] = Option(
                f"{title}: {label if lead in ('', label) else f'{lead}, {label}'}",
                partial(go_to_setting, desk, setting),
                key=(value if changed else f"({value})") + mark,
                name=setting.key,
                hidden=f"{setting.help} changed" if changed else setting.help,
                synonyms=synonyms_of("setting", setting.key),
                key_ink=ink or "title" if changed else "quiet",
                rare=title in aside and not changed,
            )
    return list(options.values())


class SettingPicker(Picker):
    """A picker that also takes key=value, as messages and the manual write a setting."""

    def __init__(self, desk: Desk, title: str, options: Sequence[Option]) -> None:
        super().__init__(title, options)
        self._desk = desk

    def matching(self, text: str) -> list[Option]:
        key, equals, value = map(str.strip, text.strip().removeprefix("set ").partition("="))
        if key and equals and value:
            return [Option(f"Set {key} to {value}", partial(self._assign, key, value))]
        return super().matching(key or text)

    def _assign(self, key: str, value: str) -> None:
        desk, setting = self._desk, find_setting(key)
        desk.document.choose(setting.key, desk.stock.with_settings(**{key: value}))
        idle = "" if applies(desk.stock, setting.key) else " It has no effect with these settings."
        desk.say(
            f"{setting_title(setting.key)} is {setting.kind.words(setting.of(desk.stock))}.{idle}"
        )


def list_settings(desk: Desk) -> None:
    desk.dialog = SettingPicker(
        desk,
        'Settings. Defaults are in brackets. Type "changed" to list your own',
        setting_options(desk),
    )


def _toggle_form(desk: Desk) -> None:
    desk.form_hidden = not desk.form_hidden
    if desk.form_hidden and desk.pane is desk.form:
        desk.pane = desk.tables


COMMANDS = (
    Command("All the settings", list_settings, ("m",)),
    Command("Hide the form, to give the table the width, or show it", _toggle_form, ("h",)),
)
