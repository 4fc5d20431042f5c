"""The manual's links, pictures and length. `make test-guides` runs its examples."""

import re

import pytest
import run_guides
from cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([^):#]*)#?([\w-]*)\)", text(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_every_picture_is_shown_on_some_page():
    shown = {name for page in PAGES for name in re.findall(r"figures/([\w.]+)\)", text(page))}
    assert {path.name for path in (ROOT / "docs" / "figures").iterdir()} == shown


PRINTED = """\
warning: the total was 6% off, and the waves 1.8 times too high
speed_kn  cw  total_kN  energy_j_m
       9  0.004222  2.027  2,236
"""


def test_a_guide_may_abridge_and_reword_its_output():
    shown = "speed_kn  total_kN\n9  2.027  2,236\n...\nwarning: out by 6%,\nand 1.8 times"
    assert run_guides.stale_lines(shown, PRINTED) == []


@pytest.mark.parametrize(
    "line", ["9  2.04", "8  2.027", "2.027  9", "-2.027", "1.8  2.027", "total_n"]
)
def test_a_guide_may_not_show_another_number_or_column(line):
    assert run_guides.stale_lines(line, PRINTED) == [line]


def test_only_installing_and_the_cluster_are_left_out_of_a_guides_commands():
    script = "make test\nthinship hull a.csv\nsnakemake --workflow-profile profiles/slurm\n"
    assert run_guides.NOT_RUN.sub("", script) == "thinship hull a.csv\n"


def words(*pages):
    """As `wc -w` counts them."""
    return sum(len(text(page).split()) for page in pages)


def test_the_readme_and_the_manual_keep_to_their_lengths():
    assert words(ROOT / "README.md") <= 750
    assert words(*(page for page in PAGES if page.parent.name != "reference")) <= 26_000
