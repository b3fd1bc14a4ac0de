"""Runs the benchmarks named, or all of them, and prints each ratio beside its target."""

import compileall
import importlib
import sys
import warnings
from pathlib import Path

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    for layer in ("engine", "workbench", "tui"):  # As an installed copy is.
        compileall.compile_dir(Path(__file__).parents[1] / layer, quiet=1)
    warnings.simplefilter("ignore", UserWarning)  # What the readers say of the public files.
    missed = 0
    for name in names or NAMES:
        print(f"{name}:", flush=True)
        for ratio in importlib.import_module(f"bench_{name}").measure():
            print(f"  {ratio}", flush=True)
            missed += not ratio.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
