"""Redraw the pictures of the guides, and rewrite the gallery. `make docs` runs this."""

import inspect
import json
import tempfile
import textwrap
from pathlib import Path

import beyond
import run_guides
from PIL import Image

from thinship.paper.captions import FIGURES, caption, finding
from thinship.paper.departures import ALL_RUNS, papers_froude
from thinship.paper.summary import pressures_sentence
from thinship.plots.style import save

DOCS = Path(__file__).parent


def shrink(source, target):
    """At half the paper's 300 dpi, and with fewer colours. An octree keeps those of small marks."""
    picture = Image.open(source).convert("RGB")
    smaller = picture.reduce(round(picture.info["dpi"][0] / 150))
    smaller.quantize(method=Image.Quantize.FASTOCTREE, dither=0).save(target)


def gallery(results):
    """Copy the figures, and put the summary's caption and finding over each."""

    def result(name):
        return json.loads((results / name).read_text(encoding="utf-8"))

    page = [
        "# The figures",
        "These are the figures of `snakemake reproduce-all`, under the names of their files. Those "
        "named `extra` are not in the paper. [The four models](../theory/models.md) defines the "
        "symbols.",
    ]
    froudes = {run: papers_froude(run) for run in ALL_RUNS}
    with_models = (run for run in ALL_RUNS if not run.endswith("_small"))
    cases = {run: result(f"data/{run}/parameters.json") for run in with_models}
    config = result("manifest.json")["config"]
    for name in FIGURES:
        shrink(results / "figures" / f"{name}.png", DOCS / "figures" / f"{name}.png")
        parts = caption(name, froudes, config), pressures_sentence(name, cases), finding(name, [])
        words = textwrap.fill(" ".join(filter(None, parts)), 100)
        page += [f"## {name}", words, f"![{name}](../figures/{name}.png)"]
    page += ["## Beyond the paper", "`docs/beyond.py` draws these with the library."]
    for draw in beyond.FIGURES:
        path = DOCS / "figures" / f"{draw.__name__}.png"
        save(draw(), path)
        shrink(path, path)
        page += [inspect.getdoc(draw), f"![{path.stem}](../figures/{path.name})"]
    (DOCS / "reference" / "figures.md").write_text("\n\n".join(page) + "\n", encoding="utf-8")


def guide(page):
    with tempfile.TemporaryDirectory() as folder:
        run_guides.run(page, Path(folder))
        for picture in run_guides.pictures(page, Path(folder)):
            shrink(picture, DOCS / "figures" / picture.name)


if __name__ == "__main__":
    for page in run_guides.PAGES:
        guide(page)
    gallery(DOCS.parent / "results")
