"""The frame around a workflow script that draws a figure."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from thinship.pipeline.job import NoWavesError, logged
from thinship.plots.style import notice_figure, save, styled
from thinship.support.archive import read_json
from thinship.support.errors import ThinshipError
from thinship.support.files import checksum

#: What sums up the figures beside it, and so must not outlast a change to one.
_VERDICTS = ("verdict.txt", "summary.html")


@contextmanager
def drawing(job: Any) -> Iterator[None]:
    """Log the script's `snakemake` job, and draw in its parameter `style`.

    If all its models refused the speed, the figure says why.
    """
    with logged(job.log[0]), styled(**job.params.style):
        try:
            yield
        except NoWavesError as refused:
            save(notice_figure(job.params.label, str(refused)), *job.output)
    _withdraw_verdict(job.output[-1])


def _withdraw_verdict(picture: str) -> None:
    """A figure that is built alone, for another config, must not stand beside the old verdict."""
    root = Path(picture).parents[1]
    if root.parent.name == "studies":
        return  # a study has no verdict, and its summary holds its own copies of a few figures
    with suppress(ThinshipError):
        recorded = read_json(root / "manifest.json", "manifest").get("sha256", {})
        if picture in recorded and recorded[picture] != checksum(picture):
            for name in _VERDICTS:
                (root / name).unlink(missing_ok=True)
