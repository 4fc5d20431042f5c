from thinship.models.base import labelled
from thinship.pipeline.drawing import drawing
from thinship.plots.curves import resistance_figure
from thinship.plots.style import save
from thinship.support.archive import read_json

with drawing(snakemake):
    curve = read_json(snakemake.input[0], "resistance curve")
    lines = curve["froudes"], curve["coefficients"], curve["cancelling"]
    first = next(iter(curve["coefficients"]))
    shallow = {
        water["depth_m"]: {
            model: {**columns, "cw": water["coefficients"][model]}
            for model, columns in water["totals"].items()
            if model == first or "flagged" in columns
        }
        for water in curve["depths"]
    }
    title = labelled(snakemake.params.label, curve["correction"])
    figure = resistance_figure(
        *lines, title, curve["wave_speed_m_s"], curve["totals"], shallow=shallow
    )
    save(figure, *snakemake.output)
