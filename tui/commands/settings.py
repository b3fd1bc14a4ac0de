"""The list of all the settings, and the room that the form takes."""

from functools import partial
from typing import Any

from yearclass.tui.commands.command import Command
from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Option, Picker
from yearclass.tui.panes.form import mark_of, value_text
from yearclass.workbench.biology.subject import BIOLOGY
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages import listing

_VALUE_ROOM = 16


def go_to_setting(desk: Desk, setting: Setting[Any]) -> None:
    desk.form.go_to(setting)
    desk.pane = desk.form


def setting_options(desk: Desk) -> list[Option]:
    """Each under its section, and after the setting that it depends on.

    Biology's are listed only on its page, as no assessment or advice needs them.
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
            value = value_text(setting, desk.stock, _VALUE_ROOM)
            options[setting.key] = Option(
                f"{title}: {label if lead in ('', label) else f'{lead}, {label}'}",
                partial(go_to_setting, desk, setting),
                key=(value if changed else f"({value})") + mark,
                name=setting.key,
                hidden=f"{setting.help} {'changed' * changed}",
                key_ink=ink or "title" if changed else "quiet",
                rare=title in aside and not changed,
            )
    return list(options.values())


def list_settings(desk: Desk) -> None:
    desk.dialog = Picker(
        'Settings. Defaults are in brackets; type "changed" for the rest', setting_options(desk)
    )


def _toggle_form(desk: Desk) -> None:
    desk.form_hidden = not desk.form_hidden
    if desk.form_hidden and desk.pane is desk.form:
        desk.pane = desk.tables


COMMANDS = (
    Command("All the settings", list_settings, ("m",)),
    Command("Hide the form, to give the table the width, or show it", _toggle_form, ("h",)),
)
