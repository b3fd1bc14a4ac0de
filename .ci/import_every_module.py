"""Import, from the installed package, every module that the checkout holds."""

from importlib import import_module
from pathlib import Path

root = Path(__file__).resolve().parent.parent
for layer in ("engine", "workbench", "tui"):
    for path in sorted((root / layer).rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        module = import_module(".".join(("yearclass", *parts)).removesuffix(".__init__"))
        if Path(str(module.__file__)).is_relative_to(root):
            raise SystemExit(f"{module.__name__} came from the checkout, not from the wheel")
