"""Run the examples of a guide or of the README, for `make test-guides` and `make docs`.

Each `sh` or `python` block is run in order, in a folder from `thinship init`. A `text` block shows
what the block before it prints. It may leave out lines and columns, and may wrap a long line.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("guides/*.md"))]
#: These commands install thinship, or need a cluster. Other targets of `make` test them.
NOT_RUN = re.compile(r"^(make|pip install|source \.venv)\b.*\n|^.*profiles/slurm\b.*\n", re.M)
NUMBER = re.compile(r"(?<![\w.])-?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")
#: The name of a column, such as total_kN.
NAME = re.compile(r"\b[a-z]+_\w+")


class Example(NamedTuple):
    language: str
    code: str
    shown: str


def examples(text):
    found = []
    for language, body in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.DOTALL):
        if language in ("sh", "python"):
            found.append(Example(language, body, ""))
        elif language == "text":
            found[-1] = found[-1]._replace(shown=found[-1].shown + body)
    return found


def execute(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(f"{command[-1]}\n{done.stderr}")
    return done.stderr + done.stdout


def run(page, folder):
    """Run a page in an empty folder. Gives each of its examples, with what that printed."""
    execute(["thinship", "init", "."], folder)
    done = []
    for example in examples(page.read_text(encoding="utf-8")):
        if example.language == "python":
            command = [sys.executable, "-c", example.code]
        else:
            command = ["bash", "-ec", NOT_RUN.sub("", example.code)]
        done.append((example, execute(command, folder)))
    return done


def pictures(page, folder):
    """The page's pictures that its examples drew. The folder's own copy of the docs is ignored."""
    names = re.findall(r"figures/([\w.]+\.png)\)", page.read_text(encoding="utf-8"))
    found = (path for name in names for path in folder.rglob(name))
    return [path for path in found if "docs" not in path.relative_to(folder).parts]


def _agrees(shown, printed):
    """Whether two numbers agree to 0.1%, or to a unit in the last decimal that is shown."""
    digits, _, exponent = shown.partition("e")
    decimals = len(digits.partition(".")[2])
    unit = 1.01 * 10.0 ** (int(exponent or 0) - decimals) if decimals else 0
    shown, printed = (float(each.replace(",", "")) for each in (shown, printed))
    return abs(shown - printed) <= max(unit, 1e-3 * abs(printed))


def _is_part_of(shown, printed):
    numbers = iter(NUMBER.findall(printed))
    in_order = all(any(_agrees(each, other) for other in numbers) for each in NUMBER.findall(shown))
    return in_order and set(NAME.findall(shown)) <= set(NAME.findall(printed))


def stale_lines(shown, printed):
    """The lines shown whose numbers and column names are on no one line that was printed."""
    lines = printed.split("\n")
    return [line for line in shown.splitlines() if not any(_is_part_of(line, p) for p in lines)]
