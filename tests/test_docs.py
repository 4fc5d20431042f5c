"""The docs' examples run, their links lead somewhere, and their rule graph is the workflow's."""

import re
import runpy

import pytest
from cases import ROOT

import thinship as ts

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.slow
def test_rule_graph_is_current():
    drawn = runpy.run_path(str(ROOT / "docs" / "refresh.py"))["rule_graph"]()
    assert "amplitude_table --> signal" in drawn
    assert drawn in text(ROOT / "docs" / "workflow.md"), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([^):#]*)#?([\w-]*)\)", text(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_library_page_runs_and_lists_every_public_name(monkeypatch):
    monkeypatch.chdir(ROOT)
    page, names = text(ROOT / "docs" / "library.md"), {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL)[:3]:
        exec(example, names)
    assert len(names["power"]) == 2
    assert names["pattern"].shape == (801, 1001)
    assert [name for name in ts.__all__ if f"`{name}" not in page] == []
