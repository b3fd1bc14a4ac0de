"""The style of each ink, in the terminal's own colours, so that dark and light themes both work."""

INKS = {
    "": "none",
    "title": "bold",
    "axis": "none",
    "quiet": "dim",
    "now": "bold",
    "guessed": "cyan",
    "forecast": "green",
    "baseline": "magenta",
    "other": "dim",
    "band": "dim",
    "edited": "bold magenta",
    "warning": "bold red",
    "cursor": "reverse",
    "selected": "reverse cyan",
    "cohort": "underline",
    "active": "bold underline",
    "key": "bold",
}
