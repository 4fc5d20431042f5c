"""The depths that a model accepts, and the warnings where linear theory is unreliable."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from thinship.support.errors import ThinshipError, positive, within
from thinship.support.notices import Notice, Severity, muted, warn

#: In hull lengths.
DEPTH_RANGE = (1e-3, 1e6)
#: The depth Froude numbers at which real ships shed solitons, and never settle to a steady wake.
TRANSCRITICAL = (0.85, 1.15)
#: Below this depth over draft, the flow under the keel is no longer a small disturbance.
LEAST_CLEARANCE = 1.5
#: The codes of the warnings of shallow water. A sweep gives each once, for all of its speeds.
SHALLOW_DOUBTS = ("transcritical", "little-clearance")


def checked_depth(depth: object, froudes: Sequence[float], draft: float = 0) -> float | None:
    """Return the depth as a float, or None for deep water, and warn where the theory is weak."""
    if depth is None or depth == math.inf:
        return None
    positive("depth", depth)
    depth = within("depth (in hull lengths)", depth, *DEPTH_RANGE)
    _check_afloat(draft, depth, "hull lengths")
    warn(*shallow_doubts(depth, froudes, draft))
    return depth


def scaled_depth(metres: float | None, draft: float, length: float) -> float | None:
    """The depth in hull lengths. The `draft` is in hull lengths, and the `length` in metres."""
    if metres is None:
        return None
    _check_afloat(draft * length, metres, "m")
    return metres / length


def _check_afloat(draft: float, depth: float, unit: str) -> None:
    if depth <= draft:
        raise ThinshipError(
            f"the hull is aground: its draft is {draft:.4g} {unit}, and the water is only "
            f"{depth:g} {unit} deep; give a greater `depth`"
        )


def is_transcritical(depth_froude: float) -> bool:
    return TRANSCRITICAL[0] < depth_froude < TRANSCRITICAL[1]


def shallow_doubts(depth: float, froudes: Sequence[float], draft: float) -> Iterator[Notice]:
    """Why linear theory is unreliable at this depth and these speeds, if it is."""
    if near := sorted(filter(is_transcritical, (froude / math.sqrt(depth) for froude in froudes))):
        span = " to ".join(dict.fromkeys(f"{each:.3f}" for each in (near[0], near[-1])))
        yield Notice(
            "transcritical",
            f"linear theory is unreliable at a depth Froude number of {span}, which is near the "
            f"critical speed for this depth. Between {TRANSCRITICAL[0]} and {TRANSCRITICAL[1]}, a "
            "real ship sends solitary waves ahead, and its waves can keep growing",
            severity=Severity.GRAVE,
            depth_froudes=[near[0], near[-1]],
        )
    if depth < LEAST_CLEARANCE * draft:
        yield Notice(
            "little-clearance",
            f"linear theory is unreliable with so little water under the keel. The depth is "
            f"{depth / draft:.3g} times the draft, and the theory needs at least {LEAST_CLEARANCE}",
            depth_over_draft=depth / draft,
        )


def require_deep(model: object, what: str) -> None:
    """Refuse a model with a depth, for something that holds in deep water only."""
    if (depth := getattr(model, "depth", None)) not in (None, math.inf):
        raise ThinshipError(
            f"{what} is for deep water only, and this model has a depth of {depth:g}; "
            "leave the depth out, or use `signal` and `surface`, which take any"
        )


@contextmanager
def sweeping(depth: float | None, froudes: Sequence[float], draft: float) -> Iterator[None]:
    """Check and warn once for a range of speeds, and silence the models made in the block."""
    checked_depth(depth, froudes, draft)
    with muted(*SHALLOW_DOUBTS):
        yield
