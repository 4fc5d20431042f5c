"""The ranking of a study's hulls, and its page, from powers and heights that are made up here."""

import math
from html import escape

import pytest
from PIL import Image

import thinship as ts
from thinship.pipeline.cases import ranked_wash_spec
from thinship.pipeline.ranking import StudyComparison, Variant
from thinship.pipeline.study import Caution, WashTable, cautioned, warnings_table
from thinship.pipeline.study_schema import Study
from thinship.pipeline.study_summary import summary_page
from thinship.support.notices import Notice, Severity, as_warning
from thinship.tables.writing import write_tables

HULL = ts.Wigley(0.1, 0.0625)
WASH = {"speeds": [4], "froudes": [], "distances": [30], "offsets": []}


def variant(label, newtons, length=10, speed=4, height=None, hogner=None, hull=HULL, **marks):
    """A Wigley hull is a "slender hull". At F = 0.4 tanks put Michell's total 9% out."""

    def totals(force):
        columns = {"total_n": force, "effective_power_w": force and force * speed, **marks}
        return {name: [value] for name, value in columns.items()}

    unit_speed = math.sqrt(9.81 * length)
    models = {"michell": totals(newtons), "hogner": totals(hogner or newtons)}
    water = {"froudes": [speed / unit_speed], "totals": models}
    water["coefficients"] = {name: [None] for name in models}
    water["asked"] = dict(water)
    curve = {**water, "depths": [{**water, "depth_m": 1.6}], "wave_speed_m_s": unit_speed}
    curve["friction"] = {"density": 1000, "form_factor": 0, "propulsive_efficiency": None}
    curve |= {"form_factor": 0.0, "form_factor_source": None, "notes": []}
    rows = [{"speed_m_s": speed, "distance_m": 3 * length, "max_height_m": height}]
    wash = {"model": "michell", "waters": [{"depth_m": None, "wash": rows}]}
    return Variant(label, hull, length, curve, height and wash)


def ranking(*variants, depth=None, table="ranking", wash=WASH):
    rows, _ = StudyComparison(variants, [depth], {}, wash).tables()[table]
    return {name: [row[name] for row in rows] for name in rows[0]}


def test_hulls_are_ordered_and_each_difference_is_held_against_the_errors_of_both():
    found = ranking(variant("c", 1140), variant("a", 1000), variant("b", 1120), variant("d", 1140))
    assert (found["hull"], found["rank"]) == (["a", "b", "c", "d"], [1, 2, 3, 3])
    assert (found["over_best_pct"], found["known_error_pct"][0]) == ([0, 12, 14, 14], 9)
    assert found["difference"][:3] == [None, "within the known error", "beyond the known error"]
    tonnes = 4 / 9 * 10 * 1 * 0.625
    assert found["displacement_t"][0] == pytest.approx(tonnes)
    assert found["power_per_tonne_w"][0] == pytest.approx(4000 / tonnes)


def test_a_flagged_or_refused_result_is_not_ranked():
    refused = variant("refused", None, flagged=1, reason="it would capsize")
    found = ranking(variant("flagged", 10, flagged=1), refused, variant("sound", 1000))
    assert (found["hull"][0], found["rank"]) == ("sound", [1, None, None])
    assert found["remarks"][1:] == ["not ranked: it failed a check", "not ranked: it would capsize"]


def test_no_difference_is_established_where_the_error_is_unknown():
    barge = variant("barge", 3000, hull=ts.Wigley(0.45, 0.2))
    found = ranking(variant("a", 1000), barge)
    assert found["difference"][1] == "of unknown significance" and found["validated"] == [
        True,
        False,
    ]
    found = ranking(variant("a", 1000), variant("b", 3000), depth=1.6)
    assert found["difference"][1] == "of unknown significance"
    assert "near the critical speed" in found["remarks"][0]


def test_another_models_best_is_pointed_out():
    found = ranking(variant("a", 1000), variant("b", 1100, hogner=900))
    assert found["remarks"] == ["", "the Hogner model puts it first"]


def test_at_one_froude_number_unlike_lengths_go_by_resistance_per_weight():
    """Four times as long is 64 times as heavy, and twice as fast."""
    pair = variant("model", 1000, height=0.1), variant("ship", 32_000, 40, 8, height=0.4)
    spec = {"speeds": [], "froudes": [4 / math.sqrt(98.1)], "distances": [], "offsets": [3]}
    found = ranking(*pair, wash=spec)
    assert (found["hull"], found["over_best_pct"]) == (["ship", "model"], [0, 100])
    assert found["resistance_per_weight"][1] == pytest.approx(1000 / (9810 * 4 / 9 * 6.25))
    found = ranking(*pair, wash=spec, table="wash_ranking")
    assert found["rank"] == [None, None] and "speeds differ" in found["remarks"][0]


def test_wash_is_ranked_only_at_one_distance():
    found = ranking(variant("a", 1, height=0.3), variant("b", 2, height=0.2), table="wash_ranking")
    assert (found["hull"], found["over_best_pct"]) == (["b", "a"], [0, 50])
    pair = variant("a", 1, height=0.3), variant("b", 2, 12, height=0.2)
    found = ranking(*pair, table="wash_ranking", wash=WASH | {"distances": [], "offsets": [3]})
    assert found["rank"] == [None, None] and "distances differ" in found["remarks"][0]


@pytest.mark.parametrize(("wash", "ranked"), [([3, 4, 5], [4]), ([3, 5], [3, 5]), (None, [4])])
def test_wash_is_ranked_at_the_studys_speeds_if_it_has_them(wash, ranked):
    hulls = {"w": {"shape": "wigley", "length": 10, "beam": 1, "draft": 0.6}}
    spec = ranked_wash_spec(Study(name="s", hulls=hulls, speeds=4, wash={"speeds": wash}))
    assert (spec["speeds"], spec["froudes"]) == (ranked, [])


def test_rankings_open_again(tmp_path):
    study = StudyComparison([variant("=1", 1000, height=0.1)], [None], {}, WASH)
    for (rows, caption), kind in zip(study.tables().values(), ("power", "wash"), strict=True):
        write_tables(rows, caption, tmp_path / "a.csv")
        stored = ts.load(tmp_path / "a.csv")
        assert (stored.kind, stored.to_dict()["rows"][0]["hull"]) == (f"ranking by {kind}", "=1")


def test_page_stands_alone_keeps_labels_as_text_and_says_that_a_shape_is_assumed(tmp_path):
    label = "<script>alert('x')</script> & co"
    with pytest.warns(ts.ThinshipWarning, match="assumed"):
        generic = ts.Ship.generic(10, 1, 0.6, block=0.5).vessel
    hulls = variant(label, 1000, height=0.1), variant("b", 1500, height=0.3, hull=generic)
    Image.new("RGB", (2, 2)).save(picture := tmp_path / "a.png")
    odd = Notice("odd", f"{label} is odd", "use --model panel")
    text = summary_page(
        StudyComparison(hulls, [None], {}, WASH),
        {"name": "s", "sources": [label, "generic"]},
        {"overlays": [picture] * 2, "lines": [picture] * 2},
        {"wash_sites": WashTable([{"site": label, "highest_m_s": 1852 / 360}], label, [])},
        warnings_table([Caution(label, "wash", "", odd)])[0],
    )
    assert "<script" not in text and text.count("src=") == text.count('src="data:image/png') == 4
    assert f"<b>{escape(label)}</b> needs the least power, 4 kW effective" in text
    assert "with 50% more, a difference beyond the known error if the assumed shape holds" in text
    assert "known only by its main dimensions" in text and f"{escape(label)} is odd." in text
    assert "<h3>Wash sites</h3>" in text and "Highest (kn)" in text and "--model" not in text


def test_a_caption_gives_each_kind_of_warning_once_and_the_gravest_first():
    rough, rougher = Notice("rough", "10% out", "try again"), Notice("rough", "20% out")
    sunk = Notice("sunk", "it sinks", severity=Severity.GRAVE)
    cautions = [
        Caution("a", "wash", "", rough),
        Caution("a", "wash", "in 5 m", rough),
        Caution("b", "wash", "at Bar", rough),
        Caution("c", "wash", "", rougher),
        Caution("c", "wash", "", as_warning("one thing")),
        Caution("c", "wash", "", as_warning("another")),
        Caution("b", "wash", "in 5 m", sunk),
    ]
    assert cautioned("Wash.", cautions) == (
        "Wash. Warning for b (in 5 m): it sinks. Warning for a; b (at Bar): 10% out; try again. "
        "A similar warning applies to c. Warning for c: one thing. Warning for c: another. "
        "The table of warnings gives each one in full."
    )
    rows, _ = warnings_table(cautions)
    assert len(rows) == 7 and (rows[0]["job"], rows[0]["code"]) == ("wash in 5 m", "sunk")


def test_a_ranking_of_wash_names_the_ceiling_on_the_hulls_that_have_it():
    slim, full = variant("slim", 1000, height=0.2), variant("full", 1000, height=0.1)
    full.wash["waters"][0]["correction"] = "ceiling"
    rows, caption = StudyComparison([slim, full], [None], {}, WASH).tables()["wash_ranking"]
    assert [row.get("correction") for row in rows] == ["ceiling", None] and "empirical" in caption
