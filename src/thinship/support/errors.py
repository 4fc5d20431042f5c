"""The one error and the one warning that thinship raises, and checks of plain arguments."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real


class ThinshipError(ValueError):
    """A `ValueError` for bad input. The message gives the place, the cause and the remedy."""


class ThinshipWarning(UserWarning):
    """The result stands, but it rests on an assumption or stretches the theory."""

    @property
    def code(self) -> str:
        """The fixed name of this kind of warning, such as "laminar-flow"."""
        return getattr(self.args[0], "code", "uncoded")


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put the file or key at fault in front of any error from the block."""
    try:
        yield
    except ThinshipError as error:
        raise ThinshipError(f"{place}: {error}") from None


def finite(name: str, value: object) -> float:
    """Return `value` as a float, if it is a finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ThinshipError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def positive(name: str, value: object) -> float:
    """Return `value` as a float, if it is greater than zero."""
    number = finite(name, value)
    if number <= 0:
        raise ThinshipError(f"{name} must be greater than 0, not {number:g}")
    return number


def within(name: str, value: object, lowest: float, highest: float) -> float:
    """Return `value` as a float, if it lies in the closed range."""
    number = finite(name, value)
    if not lowest <= number <= highest:
        raise ThinshipError(f"{name} must lie between {lowest:g} and {highest:g}, not {number:g}")
    return number


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse an option that is neither None nor one of `choices`."""
    if value is not None and value not in choices:
        raise ThinshipError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
