"""A hull's main figures, in metres."""

from typing import Any

from thinship.hulls.base import Hull


def particulars(hull: Hull, length: float) -> dict[str, Any]:
    """`length` is the waterline length in metres. `bow` and `notes` come from reading a file."""
    return {
        "length_m": length,
        "beam_m": hull.beam * length,
        "draft_m": hull.draft * length,
        "volume_m3": hull.volume * length**3,
        "wetted_area_m2": hull.wetted_area * length**2,
        "block_coefficient": hull.volume / (hull.beam * hull.draft),
        "appendage_length_m": (hull.ends[1] - hull.stern) * length,
        "bow": getattr(hull, "bow", "-x"),
        "notes": list(getattr(hull, "notes", ())),
    }
