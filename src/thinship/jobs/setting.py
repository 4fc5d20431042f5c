"""What all of a ship's jobs start from: the hull, the water, the model and the speeds."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from thinship.hulls.generic import is_assumed
from thinship.hulls.multihull import Vessel
from thinship.models.base import Model, checked_froude, labelled
from thinship.models.depth import scaled_depth
from thinship.models.registry import COSTLY_SPEEDS, ModelChoice
from thinship.support.errors import ThinshipError, blaming, positive
from thinship.support.files import PathLike
from thinship.support.notices import merged
from thinship.support.results import Result
from thinship.support.units import in_m_s, wave_speed
from thinship.tables.readable import number_text
from thinship.water.dispersion import Water

#: In m/s, or text with a unit such as "9kn".
Speed = float | str
#: The first, the last and how many.
SpeedRange = tuple[Speed, Speed, int]
_MOST_SPEEDS = 100_000


@dataclass(frozen=True, eq=False)
class Setting:
    """A named hull `length` metres long, in water `depth_m` deep (None if deep), by a model."""

    name: str
    vessel: Vessel
    length: float
    model: ModelChoice
    depth_m: float | None
    gravity: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "gravity", positive("gravity", self.gravity))
        if self.depth_m is not None:
            object.__setattr__(self, "depth_m", positive("depth", self.depth_m))
        self.model.arguments(self.depth, None)

    @property
    def depth(self) -> float | None:
        """In hull lengths."""
        return scaled_depth(self.depth_m, self.vessel.draft, self.length)

    @property
    def water(self) -> Water:
        return Water(self.gravity, self.depth_m or math.inf)

    @property
    def wave_speed(self) -> float:
        return wave_speed(self.length, self.gravity)

    @property
    def where(self) -> str:
        """The depth, as part of a title."""
        return f" in {self.depth_m:g} m of water" if self.depth_m else ""

    def labelled(self, title: str) -> str:
        """The title, with the name of any correction."""
        return labelled(title, self.model.correction)

    def about(self) -> dict[str, Any]:
        """The first entries of a result's `to_dict`."""
        choice = {"model": self.model.name, "correction": None, **self.model.options}
        return {**choice, **self.shape, "length_m": self.length}

    @property
    def shape(self) -> dict[str, str]:
        """The entry or the column that marks the results of a generic hull."""
        return {"shape": "assumed"} if is_assumed(self.vessel) else {}

    def model_at(self, froude: float) -> Model:
        return self.model.build(self.vessel, froude, self.depth)

    def one_speed(self, speed: Speed | None, froude: float | None) -> tuple[float, float]:
        """The speed in m/s and the Froude number, from whichever of the two is given."""
        if (speed is None) == (froude is None):
            raise ThinshipError("give either `speed` or `froude`")
        if speed is None:
            return self._from_froude(positive("froude", froude))
        return self._from_speed(in_m_s(speed))

    def speeds(
        self,
        speed: Speed | Iterable[Speed] | None,
        froude: float | Iterable[float] | None,
        speed_range: SpeedRange | None,
        froude_range: tuple[float, float, int] | None,
        usual: tuple[float, float],
    ) -> tuple[list[float], list[float]]:
        """Rising speeds in m/s and their Froude numbers. `usual` is the default range of F."""
        values, is_speed = self.asked_speeds(speed, froude, speed_range, froude_range, usual)
        pairs = [(self._from_speed if is_speed else self._from_froude)(each) for each in values]
        return [pair[0] for pair in pairs], [pair[1] for pair in pairs]

    def asked_speeds(
        self,
        speed: Speed | Iterable[Speed] | None,
        froude: float | Iterable[float] | None,
        speed_range: SpeedRange | None,
        froude_range: tuple[float, float, int] | None,
        usual: tuple[float, float],
    ) -> tuple[list[float], bool]:
        """The rising values, in any range, and whether they are in m/s or Froude numbers."""
        if sum(each is not None for each in (speed, froude, speed_range, froude_range)) > 1:
            raise ThinshipError("give only one of `speed`, `froude`, `speed_range`, `froude_range`")
        is_speed = speed is not None or speed_range is not None
        read = in_m_s if is_speed else partial(positive, "froude")
        if speed is not None or froude is not None:
            given = as_list("speed", speed) if is_speed else as_list("froude", froude)
            values = sorted(map(read, given))
        else:
            default = *usual, COSTLY_SPEEDS if self.model.is_costly else 41
            span = next(each for each in (speed_range, froude_range, default) if each is not None)
            values = _evenly(as_list("a range", span), read)
        return values, is_speed

    def _from_speed(self, speed: float) -> tuple[float, float]:
        with blaming(f"at {speed:g} m/s, for a hull {self.length:g} m long"):
            return speed, checked_froude(speed / self.wave_speed)

    def _from_froude(self, froude: float) -> tuple[float, float]:
        return checked_froude(froude) * self.wave_speed, froude


def as_list(name: str, given: Any) -> list[Any]:
    """One value or several, as a list."""
    is_one = isinstance(given, str) or not np.iterable(given)
    values = [given[()] if isinstance(given, np.ndarray) else given] if is_one else list(given)
    if not 0 < len(values) <= _MOST_SPEEDS:
        raise ThinshipError(f"{name} takes from 1 to {_MOST_SPEEDS:,} values, not {len(values):,}")
    return values


def _evenly(span: Sequence[Any], read: Callable[[Any], float]) -> list[float]:
    if len(span) == 3:
        start, stop, count = read(span[0]), read(span[1]), positive("COUNT", span[2])
        if start < stop and count == int(count) and 2 <= count <= _MOST_SPEEDS:
            return [start + (stop - start) * step / (count - 1) for step in range(int(count))]
    raise ThinshipError(
        f"a range needs START below STOP, and a whole COUNT from 2 to {_MOST_SPEEDS:,}"
    )


def progress_bar(is_wanted: bool) -> Callable[[Sequence[float]], Iterable[float]]:
    """Wraps a loop over speeds. The bar shows only on a terminal, and only if the loop is slow."""
    if not is_wanted:
        return iter
    from tqdm import tqdm

    return partial(tqdm, unit="speed", delay=0.5, disable=None, leave=False)


class ShipResult(Result):
    """A result of one of Ship's methods. Its `warnings` end with its notes, if it has any."""

    setting: Setting
    warnings: Sequence[str] = ()
    _raised: Sequence[str] = ()

    @abstractmethod
    def _findings(self) -> dict[str, Any]:
        """`to_dict`, bar the warnings."""

    def _notes(self) -> Sequence[str]:
        return ()

    def _keep_warnings(self, raised: Sequence[str]) -> None:
        self._raised, self.warnings = raised, merged(raised, self._notes())

    def to_dict(self) -> dict[str, Any]:
        return {**self._findings(), "warnings": list(self._raised)}

    def _save_table(self, path: PathLike, rows: Sequence[dict[str, Any]], caption: str) -> None:
        """A CSV file has no caption, so the model's options are named in columns."""
        from thinship.tables.writing import write_tables

        check_suffix(path, ".csv", ".md", ".tex", ".html")
        caption += "".join(f" Warning: {text.removesuffix('.')}." for text in self._raised)
        marks = {**self.setting.model.options, **self.setting.shape}
        write_tables([{**row, **marks} for row in rows], caption, path)


def check_suffix(path: PathLike, *suffixes: str) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise ThinshipError(f"{path}: must end in {' or '.join(suffixes)}")


def span_of(values: Sequence[float], unit: str) -> str:
    """The least and the greatest, for a repr."""
    ends = (number_text(float(f"{each:.3g}")) for each in (min(values), max(values)))
    return f"{' to '.join(dict.fromkeys(ends))} {unit}"
