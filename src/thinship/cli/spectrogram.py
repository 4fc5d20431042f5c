"""Draw the spectrogram of a gauge record, and report its highest wave."""

import argparse

from thinship.cli import options as shared
from thinship.cli.record_options import add_record, reading_options

_KEYWORDS = ("speed", "distance", "passing_time", "window", "max_frequency", "gravity")


def configure(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add = parser.add_argument
    add(
        "--speed",
        type=shared.speed,
        help="the ship's speed, in m/s or as in 8kn; it sets the window",
    )
    add(
        "--distance",
        type=shared.positive,
        help="the gauge's distance from the track, in m, to draw the dispersion curve",
    )
    add("--passing-time", type=shared.number, default=0, help="when the ship was abreast, in s (0)")
    add(
        "--window",
        type=shared.positive,
        help="the window's length, in s (about seven periods of the strongest waves)",
    )
    add(
        "--max-frequency",
        type=shared.positive,
        help="in Hz (four times the frequency of the strongest waves, or 2 in a long record)",
    )
    shared.add_gravity(parser)
    shared.add_output(parser, "--output", "time, frequency and power", ".npz")
    shared.add_plot(parser, "the record above its spectrogram")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.spectrogram import spectrogram

    keywords = {name: getattr(options, name) for name in _KEYWORDS}
    with shared.working("Reading and transforming"):
        result = spectrogram(options.record, **keywords, **reading_options(options))
    if options.output:
        result.save(options.output)
    if options.plot:
        from thinship.plots.style import save

        save(result.plot(), options.plot)
    time = f"{result.findings['peak_time_s']:.12g}"  # a Unix time needs every digit
    return result.to_dict(), shared.as_text({**result.findings, "peak_time_s": time})
