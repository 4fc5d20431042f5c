"""The options that say which record to read, and how."""

import argparse
from typing import Any

from thinship.cli.flags import add_flags, flag_values
from thinship.records.read import read_record


def add_record(parser: argparse.ArgumentParser) -> None:
    """Add the record and its options, among which are --start, --stop and --depth."""
    parser.add_argument("record", help="a gauge file: text, Excel, .lvm, .tdms, .mat, .nc or .rsk")
    add_flags(parser.add_argument_group("the record"), read_record)


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read_record`."""
    return flag_values(options, read_record)
