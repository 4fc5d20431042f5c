"""Cleaning one vessel's reports into a track."""

from typing import NamedTuple

import numpy as np

from thinship.support.arrays import Complexes, Floats

#: A track is not bridged across a longer silence than this, in s.
LONGEST_SILENCE = 600.0
#: No ship is faster than this, in m/s.
FASTEST = 35.0
#: One report is kept in each span of so many seconds. Closer ones differ mostly by their errors.
_SPACING = 10.0
#: The greatest error of a good report, in m and in s.
_POSITION_ERROR, _TIME_ERROR = 30.0, 5.0


class Fixes(NamedTuple):
    """One vessel's reports, in order of time. A place is metres east plus i times metres north.

    The speed in m/s and the course in degrees are over the ground, and NaN where not given.
    """

    time: Floats
    place: Complexes
    speed: Floats
    course: Floats

    def at(self, rows: np.ndarray | slice) -> "Fixes":
        return Fixes._make(column[rows] for column in self)

    def thinned(self) -> "Fixes":
        """The fixes without duplicates and other reports that follow too soon."""
        return self.at(np.diff(self.time // _SPACING, prepend=-1) != 0)


def velocities(speed: np.ndarray, course: np.ndarray) -> np.ndarray:
    """East plus i times north. A ship that lies still needs no course."""
    return np.where(speed == 0, 0, speed * 1j * np.exp(-1j * np.radians(course)))


def steps(fixes: Fixes) -> tuple[np.ndarray, np.ndarray]:
    """Whether the next report follows each one soon, and whether the ship can have sailed there."""
    time, place, speed, course = fixes
    taken, moved = np.diff(time), np.diff(place)
    follows = taken <= LONGEST_SILENCE
    velocity, most = velocities(speed, course), np.fmax(speed[:-1], speed[1:])
    astray = abs(moved - taken * (velocity[:-1] + velocity[1:]) / 2)
    is_astray = astray > _POSITION_ERROR + (most + 1) * (_TIME_ERROR + taken / 2)
    is_too_far = abs(moved) > _POSITION_ERROR + np.fmin(2 * most + 3, FASTEST) * (
        _TIME_ERROR + taken
    )
    return follows, follows & ~is_astray & ~is_too_far


def jumps(fixes: Fixes) -> np.ndarray:
    """Which reports, alone or in a pair, the ship can neither have reached nor have left."""
    follows, possible = steps(fixes)
    piece, leaps = np.cumsum(np.r_[True, ~possible]), follows & ~possible
    is_short = np.bincount(piece)[piece] < 3
    return is_short & np.isin(piece, np.r_[piece[:-1][leaps], piece[1:][leaps]])


def wrong_velocities(fixes: Fixes) -> tuple[int, int]:
    """How many stated velocities disagree with the positions, and how many could be checked."""
    time, place, speed, course = fixes
    taken, moved = np.diff(time), np.diff(place)
    rows = np.flatnonzero((taken >= _SPACING / 2) & (taken < 200))
    rows = rows[(abs(moved[rows]) > np.maximum(2 * taken[rows], _POSITION_ERROR))]
    ratio = velocities(speed[rows], course[rows]) * taken[rows] / moved[rows]
    faster = speed[rows] * taken[rows] / abs(moved[rows])
    is_wrong = (abs(faster - 1) > 0.4) | (abs(np.angle(ratio)) > 0.7)
    return is_wrong[faster > 0].sum(), (faster > 0).sum()
