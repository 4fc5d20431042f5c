from thinship.jobs.study_table import StudyTable, as_columns, grouped
from thinship.models.base import labelled
from thinship.pipeline.drawing import drawing
from thinship.plots.curves import resistance_figure
from thinship.plots.style import save
from thinship.support.archive import read_json

with drawing(snakemake):
    curve = read_json(snakemake.input[0], "resistance curve")
    table, waters = StudyTable.of_resistance([curve]), {}
    for (asked, depth, model), rows in grouped(table.rows, "asked", "depth_m", "model").items():
        # In shallow water, only the first model and those that check themselves are drawn.
        if not asked and (not depth or depth not in waters or "flagged" in rows[0]):
            waters.setdefault(depth, {})[model] = as_columns(rows)
    deep, title = waters.pop(None), labelled(snakemake.params.label, curve["correction"])
    waves = {model: columns["cw"] for model, columns in deep.items()}
    lines = curve["froudes"], waves, curve["cancelling"]
    figure = resistance_figure(*lines, title, curve["wave_speed_m_s"], deep, shallow=waters)
    save(figure, *snakemake.output)
