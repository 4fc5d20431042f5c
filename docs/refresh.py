"""Redraw the gallery, the walk-throughs and the rule graph. `make docs` runs this."""

import inspect
import json
import re
import runpy
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from PIL import Image

from thinship.paper.captions import FIGURES, caption, finding
from thinship.paper.departures import ALL_RUNS, papers_froude
from thinship.paper.summary import pressures_sentence
from thinship.plots.style import save

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def rule_graph():
    """The graph as Mermaid text, without its colours and in a fixed order."""
    command = [sys.executable, "-m", "snakemake", "reproduce-all", "--rulegraph", "mermaid-js"]
    drawn = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    names = dict(re.findall(r"(id\d+)\[(.*)\]", drawn))
    edges = {(names[start], names[end]) for start, end in re.findall(r"(id\d+) --> (id\d+)", drawn)}
    # Nearly every rule feeds the manifest, which would hide the rest.
    inner = {start for start, end in edges if end != "manifest"}
    lines = [f"  {a} --> {b}" for a, b in sorted(edges) if b != "manifest" or a not in inner]
    return "\n".join(["```mermaid", "flowchart LR", *lines, "```"])


def shrink(source, target):
    """At half the paper's 300 dpi, and with fewer colours."""
    picture = Image.open(source).convert("RGB")
    picture.reduce(round(picture.info["dpi"][0] / 150)).quantize(dither=0).save(target)


def result(name):
    return json.loads((ROOT / "results" / name).read_text(encoding="utf-8"))


def gallery():
    """Copy the figures, and put the summary's caption and finding over each."""
    page = ["# Gallery", "The figures of `snakemake reproduce-all`, with the paper's config."]
    froudes = {run: papers_froude(run) for run in ALL_RUNS}
    with_models = (run for run in ALL_RUNS if not run.endswith("_small"))
    cases = {run: result(f"data/{run}/parameters.json") for run in with_models}
    config = result("manifest.json")["config"]
    for name in FIGURES:
        shrink(ROOT / "results" / "figures" / f"{name}.png", DOCS / "figures" / f"{name}.png")
        parts = caption(name, froudes, config), pressures_sentence(name, cases), finding(name, [])
        words = textwrap.fill(" ".join(filter(None, parts)), 100)
        page += [f"## {name}", words, f"![{name}](figures/{name}.png)"]
    page += ["## Beyond the paper", "`docs/beyond.py` draws these with the library."]
    for draw in runpy.run_path(str(DOCS / "beyond.py"))["FIGURES"]:
        path = DOCS / "figures" / f"{draw.__name__}.png"
        save(draw(), path)
        shrink(path, path)
        page += [inspect.getdoc(draw), f"![{path.stem}](figures/{path.name})"]
    (DOCS / "gallery.md").write_text("\n\n".join(page) + "\n", encoding="utf-8")


def walkthroughs():
    steps = runpy.run_path(str(DOCS / "walk.py"))
    for section in steps["SECTIONS"]:
        with tempfile.TemporaryDirectory() as folder:
            for picture in steps["walk"](section, Path(folder))[1]:
                shrink(picture, DOCS / "figures" / picture.name)


if __name__ == "__main__":
    gallery()
    walkthroughs()
    manual = (DOCS / "workflow.md").read_text(encoding="utf-8")
    manual = re.sub(r"```mermaid\n.*?```", lambda _: rule_graph(), manual, flags=re.DOTALL)
    (DOCS / "workflow.md").write_text(manual, encoding="utf-8")
