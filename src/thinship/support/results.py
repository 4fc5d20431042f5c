"""What every result offers: a dictionary, a table, a figure, its warnings and a short repr."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from thinship.support.errors import ThinshipError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Columns by name, or else a list of rows.
Table = Mapping[str, Any] | Sequence[Mapping[str, Any]]


class Result(ABC):
    """The outcome of one job. A subclass that is a dataclass needs `repr=False`."""

    #: All that a user should know before relying on the numbers.
    warnings: Sequence[str]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain values, exactly as the command prints them with --json."""

    @abstractmethod
    def plot(self) -> "Figure":
        """The figure that the command draws with --plot."""

    @abstractmethod
    def _table(self) -> Table:
        """The contents of `to_pandas`."""

    @abstractmethod
    def _summary(self) -> str:
        """The main figures, in a line or a few."""

    def to_pandas(self) -> Any:
        """The numbers as a `pandas.DataFrame`."""
        import pandas

        return pandas.DataFrame(self._table())

    def __repr__(self) -> str:
        count = len(self.warnings)
        remark = f"; {count} in .warnings" if count else ""
        return f"<{type(self).__name__}: {self._summary()}{remark}>"


def xarray_dataset(
    variables: Mapping[str, Any], coordinates: Mapping[str, Any], about: Mapping[str, Any]
) -> Any:
    """An `xarray.Dataset`, for the `to_xarray` of a result on a grid.

    The numbers and words in `about` become its attributes, in forms that NetCDF can store.
    """
    try:
        import xarray
    except ImportError:
        raise ThinshipError("to_xarray() needs xarray; run `pip install xarray`") from None
    attributes = {
        key: int(value) if isinstance(value, bool) else value
        for key, value in about.items()
        if isinstance(value, str | int | float)
    }
    if about.get("warnings"):
        attributes["warnings"] = "\n".join(about["warnings"])
    return xarray.Dataset(variables, coordinates, attributes)
