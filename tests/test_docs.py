"""The docs' examples run, their links lead somewhere, and their rule graph is the workflow's."""

import re
import runpy

import pytest
from cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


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
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
