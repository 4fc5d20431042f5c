"""Result files and tables: they read back whole, fail clearly, and keep text as text."""

import csv
import html

import matplotlib as mpl
import numpy as np
import pytest
from cases import MODELS, error_of_peak

import thinship as ts
from thinship.paper.tables import verdict
from thinship.pipeline.parameters import table_for
from thinship.pipeline.stored import read_table, write_table
from thinship.plots.amplitudes import amplitude_figure
from thinship.plots.style import save
from thinship.support import archive
from thinship.support.files import atomic
from thinship.tables.writing import write_tables

AWKWARD = """=1+1 $x_1$ "q" <b>50%</b> & a|b \\input{x}"""


@pytest.fixture
def stored(tmp_path):
    model = MODELS["hogner_transom"](0.4)
    write_table(tmp_path / "table.npz", table_for(model, 1e-6, [2], {}, None), {})
    return model, tmp_path / "table.npz"


def test_stored_table_is_a_model_like_its_source(stored):
    model, path = stored
    table, x, psi = read_table(path)[0], np.linspace(0, 20, 99), np.linspace(-1.5, 1.5, 99)
    assert error_of_peak(table.amplitude(psi), model.amplitude(psi)) < 1e-8
    assert error_of_peak(ts.signal(table, x), ts.signal(model, x, tol=1e-9)) < 1e-6


def test_stored_table_refuses_what_it_cannot_give(stored):
    table, _ = read_table(stored[1])
    with pytest.raises(ts.ThinshipError, match="table ends"):
        ts.signal(table, [0, 1], 0.05)
    with pytest.raises(ts.ThinshipError, match="good for tol"):
        ts.signal(table, [5], tol=1e-9)


@pytest.mark.parametrize("kept", [0, 0.001, 0.5, 0.999])
def test_truncated_file_is_named(stored, kept):
    path = stored[1]
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(ts.ThinshipError, match=r"table\.npz: is truncated or damaged; delete"):
        read_table(path)


def test_newer_format_asks_for_an_upgrade(tmp_path, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(archive, "FORMAT_VERSION", archive.FORMAT_VERSION + 1)
        archive.write_arrays(tmp_path / "a.npz", "signal", {}, {})
        archive.write_json(tmp_path / "a.json", "case", {})
    with pytest.raises(ts.ThinshipError, match="upgrade"):
        archive.read_arrays(tmp_path / "a.npz", "signal")
    with pytest.raises(ts.ThinshipError, match="upgrade"):
        archive.read_json(tmp_path / "a.json", "case")


def test_pickled_entry_is_not_loaded(tmp_path):
    archive.write_arrays(tmp_path / "a.npz", "signal", {}, {"x": np.array([{}], dtype=object)})
    with pytest.raises(ts.ThinshipError, match="damaged"):
        archive.read_arrays(tmp_path / "a.npz", "signal")


def test_failed_write_keeps_the_old_file(tmp_path):
    target = tmp_path / "result.txt"
    target.write_text("old")
    with pytest.raises(ts.ThinshipError, match="No space"), atomic(target) as scratch:
        scratch.write_text("half of the n")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_text_stays_text_in_every_table_format(tmp_path):
    paths = [tmp_path / f"t.{kind}" for kind in ("csv", "md", "tex", "html")]
    write_tables([{"label": AWKWARD, "number": -1.5e-7}], AWKWARD, *paths)
    sheet, markdown, latex, page = (path.read_text(encoding="utf-8") for path in paths)
    assert list(csv.reader(sheet.splitlines()))[1] == [f"'{AWKWARD}", "-1.5e-07"]
    assert r"\$x\_1\$" in markdown and r"a\|b" in markdown and "<b>" not in markdown
    assert r"\$x\_1\$" in latex and r"50\%" in latex and r"\input" not in latex
    assert page.count(html.escape(AWKWARD)) == 2 and "<b>" not in page


def test_verdict_fails_only_the_papers_config(tmp_path):
    rows = [
        {"id": "fine", "holds": "yes", "expected": "yes", "status": "reproduced"},
        {"id": "known", "holds": "no", "expected": "no", "status": "differs"},
        {"id": "broken", "holds": "no", "expected": "yes", "status": "differs"},
    ]
    write_tables(rows, "", tmp_path / "claims.csv")
    assert "2 differs" in verdict(tmp_path / "claims.csv", enforced=False)
    with pytest.raises(ts.ThinshipError, match="do not: broken;"):
        verdict(tmp_path / "claims.csv", enforced=True)


def test_text_stays_text_in_a_plot(tmp_path):
    """Read as mathematics, the second formula would not even parse."""
    title = r"$x_1$ and $\nonsense{$ <b>"
    figure = amplitude_figure(np.arange(2.0), [(title, {"michell": np.ones(2)})])
    with mpl.rc_context({"svg.fonttype": "none"}):
        save(figure, tmp_path / "plot.svg")
    assert f">{html.escape(title)}</text>" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
def test_a_stored_table_reaches_far_enough_for_a_damped_surface(tmp_path):
    model, damping = ts.Hogner(ts.Wigley(), 0.287), {"damping": 6e-5}
    grid = {
        "x": {"start": 0, "stop": 10, "count": 201},
        "y": {"start": -4, "stop": 4, "count": 161},
    }
    write_table(tmp_path / "table.npz", table_for(model, 1e-6, [], {}, grid, **damping), {})
    x, y = np.linspace(0, 10, 201), np.linspace(-4, 4, 161)
    stored = ts.surface(read_table(tmp_path / "table.npz")[0], x, y, **damping)
    assert stored == pytest.approx(ts.surface(model, x, y, **damping), abs=1e-4 * abs(stored).max())
