"""The results that the claims are tested on, each read when first needed."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from thinship.arrays import Floats
from thinship.features import Spot
from thinship.pipeline.archive import read_json
from thinship.pipeline.stored import Analysis, read_analyses, read_models, read_table

#: The three runs of the Wigley hull, and the figure of each one's spectrograms.
WIGLEY_RUNS = {"low": "Figure 7", "middle": "Figure 9", "high": "Figure 10"}


class Evidence:
    """`files` are the paper's data files, and the rest comes from the config.

    `runs` holds each run's `length` and `speed`, and `window` the settings of the spectrograms.
    """

    def __init__(
        self,
        files: Iterable[str],
        runs: Mapping[str, Mapping[str, float]],
        gravity: float,
        window: Mapping[str, float],
    ) -> None:
        self._files = {"/".join(Path(path).parts[-2:]): path for path in files}
        self._read: dict[str, Any] = {}
        self.runs, self.gravity, self.window = runs, gravity, window

    def model(self, run: str, name: str) -> Any:
        hull = "transom" if run == "transom" else "wigley"
        key = f"{run}/parameters.json"
        if key not in self._read:
            self._read[key] = read_models(self._files[key], self._files[f"hulls/{hull}.npz"])
        return self._read[key][name]

    def magnitude(self, run: str, name: str, start: float, stop: float) -> Floats:
        """|A| from the stored table, on even steps of start ≤ ψ ≤ stop."""
        key = f"{run}/{name}.amplitude.npz"
        if key not in self._read:
            self._read[key], _ = read_table(self._files[key])
        return np.abs(self._read[key].amplitude(np.linspace(start, stop, 2000)))

    def analysis(self, run: str, source: str) -> Analysis:
        key = f"{run}/spectrograms.npz"
        if key not in self._read:
            self._read[key] = read_analyses(self._files[key])
        return self._read[key][f"{source}_1"]

    def spots(self, run: str, source: str, branch: str) -> list[Spot]:
        return [spot for spot in self.analysis(run, source).spots if spot.branch == branch]

    def seconds(self) -> dict[str, float]:
        return read_json(self._files["data/runtimes.json"], "timing")["seconds"]
