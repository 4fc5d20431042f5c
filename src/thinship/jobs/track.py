"""`Ship.wake` and `Ship.wash` for a ship that follows a track, at any speeds and on any course."""

import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from thinship.hulls.particulars import waterplanes
from thinship.jobs.options import TrackOptions, WakeOptions, WashOptions
from thinship.jobs.results import Row
from thinship.jobs.trust import breaking_doubt, steepness_along, unsupported
from thinship.jobs.wake import GaugeRecord, Pattern, above_ceiling
from thinship.jobs.wash import Wash, add_heights_by, ceiling_notes, wash_settings
from thinship.jobs.wash_doubts import wash_doubts
from thinship.models.base import labelled
from thinship.models.ceiling import for_wash
from thinship.models.depth import SHALLOW_DOUBTS
from thinship.models.evidence import PLANING
from thinship.models.setting import Setting
from thinship.records.statistics import WaveTrain, whole_waves
from thinship.support.errors import ThinshipError, blaming
from thinship.support.notices import Notes, Notice, muted, warn
from thinship.support.threads import progress_bar
from thinship.tracks.track import LoggedTrack, Track, read_track
from thinship.wake.track import TrackWaves
from thinship.wash.assessment import rows_at
from thinship.wash.site import WashLimits, Waterway
from thinship.wash.transit import Transit

#: A ship drifts sideways in a turn whose radius is less than this many of its lengths.
_TIGHT_TURN = 3
#: A pattern has this many cells along its longer side.
_CELLS = 500
#: By default a pattern shows this many hull lengths of the track, or this many wavelengths if less.
_LENGTHS_SHOWN, _WAVES_SHOWN = 15, 30
#: No point may be further from the track than this, in m.
_FURTHEST = 20_000


class _Voyage:
    """A ship on its track, from which each kind of result is made."""

    def __init__(self, setting: Setting, options: TrackOptions) -> None:
        self.setting, self.notes = setting, Notes(str(options.track))
        if isinstance(options.track, Track):
            self.track, self.origin = LoggedTrack(options.track)
        else:
            reading = self.notes, options.mmsi, options.track_span
            self.track, self.origin = read_track(Path(options.track), *reading)
        self.top = self.track.top_speed
        with blaming("the track's top speed"):
            setting.check_pace(setting.at_speed(self.top))
        self.waves_by = cache(lambda model: TrackWaves(replace(setting, model=model), self.track))
        self.waves, self.linear = self.waves_by(setting.model), setting.model.corrected("none")
        numbers = options.at or []
        self.points = list(zip(numbers[::2], numbers[1::2], strict=True))
        self.gauges = list(map(self._gauge, self.points))
        self.notes.warn()
        self._warn_of_track()

    def _gauge(self, point: tuple[float, float]) -> complex:
        """A point as x + iy, if the waves there can be told."""
        gauge = complex(self.origin.place(*np.array(point)) if self.origin else complex(*point))
        name, track = "the point {:.10g}, {:.10g}".format(*point), self.track
        time, distance = track.approaches(np.nan_to_num(gauge))
        if np.isnan(gauge) or distance.min() > _FURTHEST:
            raise ThinshipError(
                f"{name} is not within {_FURTHEST:,} m of the track; give `at` as {self._frame}"
            )
        is_beyond = not track.time[0] <= time[distance.argmin()] <= track.time[-1]
        if distance.min() < (least := (self.setting.vessel.beam / 2 + 0.25) * self.setting.length):
            raise ThinshipError(
                f"{name} is on the {'straight continuation of the ' * is_beyond}track: the ship "
                f"comes within {distance.min():.3g} m, and its waves form {least:.3g} m out; "
                "move the point further off"
            )
        if is_beyond:
            finding = (
                f"the ship is nearest to {name} beyond an end of its track, where it is assumed to "
                "keep its course and speed"
            )
            warn(Notice("beyond-track", finding, "give a longer track"))
        return gauge

    def _warn_of_track(self) -> None:
        setting, time = self.setting, self.track.moments
        velocity, acceleration = self.track.path(time, 1), self.track.path(time, 2)
        # At under half of its top speed, a ship makes too little of the waves for this to matter.
        speed = np.where(abs(velocity) > self.top / 2, abs(velocity), np.inf)
        curvature = abs((velocity.conj() * acceleration).imag) / speed**3
        if curvature.max() * _TIGHT_TURN * setting.length > 1:
            radius, when = 1 / curvature.max(), time[curvature.argmax()]
            finding = (
                f"at {when:.1f} s the track turns with a radius of {radius / setting.length:.2g} "
                f"hull lengths. In a turn tighter than {_TIGHT_TURN} a ship drifts sideways, and "
                "the waves of that drift are left out"
            )
            warn(Notice("tight-turn", finding, radius_m=radius, time_s=when))
        speeds = [each for each in self.waves.models if each >= self.top / 2]
        if setting.model.is_costly and abs(velocity).min() < 0.97 * self.top:
            finding = (
                f"the model {setting.model.name} is solved at only {len(speeds)} of the track's "
                "speeds, so its waves at other speeds are rough, above all for a multihull"
            )
            warn(Notice("few-speeds", finding, speeds_m_s=speeds))
        warn(unsupported(setting, [each / setting.wave_speed for each in speeds]))

    @property
    def _frame(self) -> str:
        return "latitude and longitude in degrees" if self.origin else "the track's x and y in m"

    def about(self) -> Row:
        notes = list(self.notes.lines)
        if origin := self.origin:
            notes.append(
                f"x is east and y is north of the track's first position, {origin.latitude:.6f}, "
                f"{origin.longitude:.6f}."
            )
        return {
            **({"at_frame": self._frame} if self.points else {}),
            "track_jitter_m": self.track.jitter,
            **({"notes": notes} if notes else {}),
        }

    def _about_wake(self) -> Row:
        return {
            **self.setting.about(),
            "top_speed_m_s": self.top,
            "froude": self.top / self.setting.wave_speed,
            "transverse_wavelength_m": self.setting.water.transverse_wavelength(self.top),
            "depth_m": self.setting.depth_m,
            **self.about(),
        }

    def _title(self, what: str) -> str:
        setting = self.setting
        where = f" in {setting.depth_m:g} m of water" if setting.depth_m else ""
        run = f"{setting.name}, {setting.model.label}, on a track{where}, {what}"
        return labelled(f"{setting.damping.labelled(run)} (simulated)", setting.model.correction)

    def gauge_record(self, astern: float | None) -> GaugeRecord:
        (gauge,), name = self.gauges, "at {:.10g}, {:.10g}".format(*self.points[0])
        time, elevation = self.waves.record(gauge, astern)
        warn(breaking_doubt([steepness_along(time, elevation, self.setting.water)], name))
        record = GaugeRecord(
            name=self._title(name),
            settings=self._about_wake() | {"x_m": gauge.real, "y_m": gauge.imag},
            time=time,
            elevation=elevation,
            simulated=True,
        )
        vars(record)["ridge"] = self.waves.ridge(gauge, time[-1])
        return record

    def pattern(self, time: float, astern: float | None) -> Pattern:
        track, length = self.track, self.setting.length
        if not track.time[0] <= time <= track.time[-1]:
            raise ThinshipError(
                f"`time` must lie on the track's clock, from {track.time[0]:.12g} to "
                f"{track.time[-1]:.12g} s, not {time:.12g}"
            )
        wavelength = 2 * math.pi * self.top**2 / self.setting.water.gravity
        astern = astern or min(_LENGTHS_SHOWN * length, _WAVES_SHOWN * wavelength)
        x, y = self.waves.grid(time, astern / self.top, _CELLS)
        if x[1] - x[0] > wavelength / 6:
            raise ThinshipError(
                f"a pattern of {astern:g} m of the track cannot resolve these waves on {_CELLS} "
                "cells; lessen `astern`, or give a gauge with `at`"
            )
        elevation = self.waves.pattern(x, y, time)
        place = track.motion(
            np.linspace(max(track.time[0], time - 4 * astern / self.top), time, 999)
        )[0]
        # The bow points along the last metres that the ship has sailed.
        behind = track.path(track.moments[track.moments <= time]) - place[-1]
        behind = [-track.path(track.time[0], 1) or -1, *behind[abs(behind) > length / 20]][-1]
        hulls = [
            place[-1] + behind / abs(behind) * (along + 1j * across)
            for along, across in waterplanes(self.setting.vessel, length)
        ]
        return Pattern(
            self._title(f"at {time:.12g} s"),
            self._about_wake() | {"time_s": time, "peak_elevation_m": float(abs(elevation).max())},
            {"y": y, "x": x},
            {"elevation": elevation},
            unit="m",
            track=np.array([place.real, place.imag]),
            _outlines=[np.array([each.real, each.imag]) for each in hulls],
        )


def track_wake(setting: Setting, options: WakeOptions) -> GaugeRecord | Pattern:
    options.refuse_with_track("speed", "froude", "gauge", "near_field", "measured")
    if (options.time is None) == (options.at is None) or len(options.at or ()) > 2:
        raise ThinshipError("a `track` needs either one gauge, as `at` X Y, or a `time`")
    voyage = _Voyage(setting, options)
    warn(above_ceiling(setting, list(voyage.waves.models.values())[-1]))
    if options.time is None:
        return voyage.gauge_record(options.astern)
    return voyage.pattern(options.time, options.astern)


@dataclass(frozen=True, eq=False, kw_only=True)
class _TrackTransit(Transit):
    """A transit whose free waves are those that a whole voyage sends to one gauge."""

    voyage: _Voyage
    gauge: complex

    def _train(self, speed: float, distance: float, is_linear: bool = False) -> WaveTrain:
        waves = self.voyage.waves_by(self.voyage.linear if is_linear else self.model)
        if not len((train := whole_waves(*waves.record(self.gauge))).height):
            raise ThinshipError(f"no whole wave reaches the point {distance:g} m from the track")
        return train


def track_wash(setting: Setting, options: WashOptions, progress: bool) -> Wash:
    steady = "speed", "froude", "speed_range", "froude_range", "distance", "banks", "current"
    options.refuse_with_track(*steady)
    if not options.at:
        raise ThinshipError("the wash of a `track` needs one or more points, as `at` X Y")
    model = for_wash(setting.model, setting.vessel)
    site = {**vars(replace(setting, model=model)), "waterway": Waterway.picked_from(options)}
    whole, limits = Transit(**site), WashLimits.picked_from(options)
    voyage, rows = _Voyage(replace(setting, model=model), options), []
    may_plane = voyage.top > PLANING * setting.wave_speed
    for point, gauge in progress_bar(progress)(
        list(zip(voyage.points, voyage.gauges, strict=True))
    ):
        transit = _TrackTransit(**site, voyage=voyage, gauge=gauge)
        time, distance = voyage.track.approaches(gauge)
        # The highest waves come from the part of the track that is not much further off.
        speed = abs(voyage.track.motion(time[distance < 2 * distance.min()])[1]).max()
        pace = transit.at_speed(max(float(speed), transit.least_speed * (1 + 1e-9)))
        with muted(*SHALLOW_DOUBTS):  # The voyage has warned of these, for all its speeds.
            (row,) = rows_at(transit, pace, [float(distance.min())])
            warn(*wash_doubts(transit, [row], [pace.through_water], limits))
            add_heights_by(transit, [row], limits)
        position = {"latitude": point[0], "longitude": point[1]} if voyage.origin else {}
        rows.append({**position, "x_m": gauge.real, "y_m": gauge.imag, **row})
        if limits:
            rows[-1]["share_of_limit"] = None if may_plane else limits.worst_share(row)
    settings = {**wash_settings(whole), **limits.to_dict(), "compliant": None, **voyage.about()}
    if notes := ceiling_notes(setting):
        settings["notes"] = [*notes, *settings.get("notes", ())]
    return Wash(setting.name, settings, rows=rows)
