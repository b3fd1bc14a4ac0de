"""The manual matches the product, and its examples run."""

import re
import runpy
import shlex

import pytest
from references import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_generated_parts_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["generated"]().items():
        assert path.read_text() == text, "Run .venv/bin/python docs/generate.py"


@each_page
def test_links_lead_somewhere(page):
    for target, place in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if place:
            titles = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert place in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run_twice_and_print_the_same(page, capsys):
    printed = []
    for _ in range(2):
        exec("\n".join(blocks(page, "python")), {})
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1] != ""


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_commands_run(page, cli):
    for line in "".join(blocks(page, "console")).splitlines():
        program, *arguments = shlex.split(line.removeprefix("$ "), comments=True)
        assert (program, cli(*arguments)[0]) == ("yearclass", 0), line
