"""The frame around every workflow script: its log, and what it does if a model refused a speed.

A speed with no waves must not stop a study. So the model's solution stores the `refusal`, and each
later file of that model and case is a copy of it. Jobs that gather several models leave these out.
"""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from thinship.support.archive import read_header, write_arrays
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, Severity, as_warning, condensed, held
from thinship.support.own_code import their_fault


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Show warnings and thinship's errors as single lines, on the terminal and in the log.

    An error of any kind in a researcher's own model or hull is shown in the same way.
    """
    errors = []
    with held() as notices:
        # Other libraries' warnings belong in the log too. `held` restores Python's own hook.
        warnings.showwarning = lambda message, *_: notices.append(as_warning(str(message)))
        try:
            yield
        except Exception as error:
            if not ((fault := their_fault(error)) or isinstance(error, ThinshipError)):
                raise
            errors.append(f"error: {fault or error}\n")
            raise SystemExit(1) from None
        finally:
            text = "".join([*(f"warning: {each}\n" for each in condensed(notices)), *errors])
            sys.stderr.write(text)
            Path(log).write_text(text, encoding="utf-8")


def no_waves(header: Mapping[str, Any]) -> Notice:
    """The warning for a stored file whose header holds a refusal."""
    finding = f"the model {header['model']} gives no waves: {header['refusal']}"
    return Notice("no-waves", finding, severity=Severity.GRAVE)


class NoWavesError(ThinshipError):
    """Every file that a job was to read holds a refusal. `header` is that of the first file."""

    def __init__(self, header: Mapping[str, Any]) -> None:
        super().__init__(no_waves(header))
        self.header = header


def answered(paths: Iterable[str]) -> list[str]:
    """The .npz files that hold no refusal."""
    headers = {path: read_header(path) for path in paths}
    kept = [path for path, header in headers.items() if not header.get("refusal")]
    if headers and not kept:
        raise NoWavesError(next(iter(headers.values())))
    return kept


@contextmanager
def passing_on_refusal(outputs: Sequence[str]) -> Iterator[None]:
    """If the block finds only refusals, write the refusal to each of the job's outputs."""
    try:
        yield
    except NoWavesError as refused:
        for path in outputs:
            write_arrays(path, "solution", refused.header, {})
