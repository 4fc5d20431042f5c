"""Parsing the command line, and turning results, warnings and errors into output."""

import argparse
import codecs
import io
import json
import os
import re
import signal
import sys
import threading
import unicodedata
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any, TextIO

import thinship
from thinship.cli import identify, init, ship, shore, spectrogram, survey
from thinship.cli.output import Command, check_outputs
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, condensed, held, restored, stored_form


def _command_in(module: ModuleType) -> Command:
    return Command(module.__doc__, module.configure, module.run)


_COMMANDS = {
    "hull": ship.HULL,
    "wake": ship.WAKE,
    "spectrogram": _command_in(spectrogram),
    "resistance": ship.RESISTANCE,
    "wash": ship.WASH,
    "optimise": ship.OPTIMISE,
    "identify": _command_in(identify),
    "calibrate": identify.CALIBRATE,
    "survey": _command_in(survey),
    "shore": _command_in(shore),
    "init": _command_in(init),
}
_SPELLINGS = {"√": "sqrt", "−": "-", "≤": "<=", "≥": ">=", "²": "^2", "³": "^3", "½": "1/2"}
_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_FLAGS = {"detrend": "--no-detrend", "despike": "--no-despike"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, or 1 for bad input, or 2 for bad usage."""
    _tolerate_any_encoding()
    given = _shield_signed_values(sys.argv[1:] if arguments is None else arguments)
    return until_stopped(lambda: _run(given))


def until_stopped(work: Callable[[], int]) -> int:
    """The exit status of `work`, or 128 plus the number of the signal that stopped it.

    Each signal unwinds the stack as Ctrl-C does, which ends workers and removes partial files.
    """
    received: list[int] = []
    report = sys.unraisablehook

    def stop(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def stop_again(lost: Any) -> None:
        """Python drops an exception in a callback, and Numba's compiler has many of those."""
        if received and lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, signal.raise_signal, received[:1]).start()
        elif not received:
            report(lost)

    try:
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                for number in _SIGNALS:
                    if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                        stack.callback(signal.signal, number, signal.signal(number, stop))
            stack.callback(setattr, sys, "unraisablehook", report)
            sys.unraisablehook = stop_again
            return work()
    except KeyboardInterrupt:
        pass
    except Exception:
        if not received:  # an interrupted import may raise anything
            raise
    return 128 + (received or [signal.SIGINT])[0]


def _run(arguments: Sequence[str]) -> int:
    try:
        options = _parser().parse_args(arguments)
    except SystemExit:  # after --help, whose text may still be in a buffer
        if status := _print(""):
            return status
        raise
    try:
        with _showing_warnings(vars(options)) as raised:
            check_outputs(options)
            findings, text = _COMMANDS[options.command].run(options)
    except ThinshipError as error:
        _tell(f"thinship {options.command}: error: {error}{_flags_for(str(error), vars(options))}")
        return 1
    if options.json:
        every = condensed([*restored(findings), *raised])
        findings |= stored_form(_notice_with_flags(each, vars(options)) for each in every)
        text = json.dumps(findings, indent=2, allow_nan=False)
    return _print(f"{text}\n")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="thinship",
        description="Predict a ship's waves and resistance, or find the ships in a gauge's record.",
        epilog="Run `thinship COMMAND --help` for a command's options and an example.",
    )
    parser.add_argument("--version", action="version", version=thinship.__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, each in _COMMANDS.items():
        # Abbreviations would stop working whenever an option is added.
        summary = (each.help or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=each.help, allow_abbrev=False)
        each.configure(command)
        command.add_argument("--json", action="store_true", help="Print the results as JSON.")
        # The usual line would repeat every flag, and so fill the screen.
        inputs = [action.dest.upper() for action in command._actions if not action.option_strings]
        command.usage = " ".join(["%(prog)s", *inputs, "[options]"])
    return parser


def _shield_signed_values(arguments: Sequence[str]) -> list[str]:
    """Let through values that argparse would take for flags, such as -x, -2kn and -4e-4."""
    shielded: list[str] = []
    for argument in arguments:
        if shielded and shielded[-1] in ("--bow", "--up") and argument in ("-x", "-y", "-z"):
            shielded[-1] += f"={argument}"
        elif re.match(r"-\.?\d", argument) and not re.fullmatch(r"-\d*\.?\d+", argument):
            shielded.append(f" {argument}")  # text that does not begin with a dash is a value
        else:
            shielded.append(argument)
    return shielded


def _tolerate_any_encoding() -> None:
    """Spell out what the console's code page lacks, such as ρ as rho."""
    codecs.register_error("thinship.spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="thinship.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    plain = name.split()[-1].lower() if name.startswith("GREEK") else ascii(character)[1:-1]
    return _SPELLINGS.get(character, plain), error.start + 1


def _print(text: str) -> int:
    """Write to the standard output, and return the exit status."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # as after `| head`, which has had enough
            _tell(
                f"thinship: error: the standard output cannot be written ({error.strerror}); "
                "free some space or send it elsewhere"
            )
            return 1
    return 0


def _tell(line: str) -> None:
    """A message that cannot be written must not cost the results."""
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """So that Python's last flush does not complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _showing_warnings(options: Collection[str]) -> Iterator[list[Notice]]:
    """When the block ends, print each of its warnings once, on one line, the gravest first.

    If the block fails, there is no result to warn of, and so the error comes alone.
    """
    usual = warnings.showwarning
    warnings.showwarning = lambda message, *_: _tell(f"warning: {message}")  # of other libraries
    try:
        with held() as notices:
            yield notices
    finally:
        warnings.showwarning = usual
    for notice in condensed(notices):
        _tell(f"warning: {_notice_with_flags(notice, options)}")


def _notice_with_flags(notice: Notice, options: Collection[str]) -> Notice:
    parts = notice.details()
    parts["remedy" if notice.remedy else "finding"] += _flags_for(notice, options)
    return Notice.from_details(parts)


def _flags_for(text: str, options: Collection[str]) -> str:
    """An ending for a message, with the flags of the options that it names only as keywords."""
    names = dict.fromkeys(name for name in re.findall(r"`(\w+)`", text) if name in options)
    flags = [_FLAGS.get(name, f"--{name.replace('_', '-')}") for name in names]
    missing = [flag for flag in flags if flag not in text]
    return f" [{', '.join(missing)}]" if missing else ""
