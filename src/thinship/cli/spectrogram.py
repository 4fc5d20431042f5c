"""Show how the frequencies in a gauge's record change with time, and find its highest wave.

For example: `thinship spectrogram gauge.csv --plot spectrogram.png`
"""

import argparse

from thinship.cli import output as shared
from thinship.cli.flags import add_flag_groups, add_record, flag_values, reading_options
from thinship.jobs.gauge_options import SpectrogramOptions


def configure(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add_flag_groups(parser, SpectrogramOptions)
    shared.add_output(parser, "--output", "the arrays of time, frequency and power", ".npz")
    shared.add_plot(parser, "a figure of the record above its spectrogram")


def run(options: argparse.Namespace) -> shared.Outcome:
    from thinship.jobs.spectrogram import spectrogram

    keywords = flag_values(options, SpectrogramOptions)
    with shared.working("Reading and transforming"):
        result = spectrogram(options.record, **keywords, **reading_options(options))
    if options.output:
        result.save(options.output)
    if options.plot:
        from thinship.plots.style import save

        save(result.plot(), options.plot)
    time = f"{result.findings['peak_time_s']:.12g}"  # a Unix time needs every digit
    return result.to_dict(), shared.as_text({**result.findings, "peak_time_s": time})
