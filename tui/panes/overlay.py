"""The box in which a dialog is drawn."""

from yearclass.tui.lines import Line, clipped
from yearclass.tui.panes.box import bottom, boxed
from yearclass.tui.panes.pane import Pane


class Overlay(Pane):
    def arrange_box(self) -> None:
        """Size the box to the dialog, and centre it above the status rows."""
        dialog, screen = self.view.dialog, self.view.size
        self.display = dialog is not None
        if dialog:
            width = min(dialog.widest + 4, screen.width)
            height = len(self.draw(width, 0))
            self.styles.width, self.styles.height = width, height
            self.styles.offset = (
                (screen.width - width) // 2,
                min(max((screen.height - 2 - height) // 2, 0), 4),
            )

    def draw(self, width: int, height: int) -> list[Line]:
        if (dialog := self.view.dialog) is None:
            return []
        inner = max(width - 4, 8)
        room = max(min(self.view.size.height - 5, 36), 3)
        title = [(f" {clipped(dialog.title, inner - 2)} ", "title")]
        body = [[(" ", ""), *line] for line in dialog.draw(inner, room)[:room]]
        box = boxed(title, body, inner + 4, len(body) + 1, active=True)
        return [*box, bottom(inner + 4, active=True)]
