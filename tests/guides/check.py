"""The examples of the README and the guides run, and give what those pages say that they give.

This takes minutes, so the file is named such that only `make test-guides` collects it.
"""

import csv
import re

import pytest
import run_guides


def rows(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(line for line in stream if not line.startswith("#")))


def paper(folder, printed):
    assert re.search(r"^Claims: .* not-tested", printed, re.MULTILINE)
    assert (folder / "results/figures/fig10_spectrograms_high.svg").is_file()


def power(folder, printed):
    assert re.search(r"^warning: .*\b6%.*\b1\.8\b", printed, re.MULTILINE)
    powers = [float(row["effective_power_w"]) for row in rows(folder / "curve.csv")]
    assert len(powers) == 36 and powers == sorted(powers)


def survey(folder, printed):
    assert re.search(r"^warning: .*\b2 h\b.*UTC", printed, re.MULTILINE)
    assert re.search(r"^warning: .*\b1\.6 s", printed, re.MULTILINE)
    wakes = rows(folder / "wakes.csv")
    hours = [float(row["peak_time_s"]) // 3600 for row in wakes]
    assert hours == [24 * day + hour for day in range(7) for hour in (7, 9, 11, 13, 15, 17, 19)]
    assert [row["mmsi"][-1:] for row in wakes] == 7 * ["1", "2", "1", "3", "1", "", "1"]


#: Checks of what a guide says in its prose, and does not show as output.
PROSE = {check.__name__: check for check in (paper, power, survey)}


@pytest.mark.parametrize("page", run_guides.PAGES, ids=lambda page: page.stem)
def test_the_page_runs_and_shows_what_is_printed(page, tmp_path):
    done = run_guides.run(page, tmp_path)
    assert done
    for example, printed in done:
        assert run_guides.stale_lines(example.shown, printed) == [], printed
        for name in re.findall(r"--plot (\S+\.png)", example.code):
            assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")
    if page.stem in PROSE:
        PROSE[page.stem](tmp_path, "".join(printed for _, printed in done))
