from pathlib import Path

from thinship.jobs.archives import DRAWN_ANGLES
from thinship.pipeline.drawing import drawing
from thinship.pipeline.job import answered
from thinship.pipeline.stored import read_table
from thinship.plots.amplitudes import amplitude_figure
from thinship.plots.style import LOOKS, case_title, misfit_note, pressures_note, resolved_note, save

with drawing(snakemake):
    panels, notes, limits = {}, {}, []
    for path in answered(snakemake.input):
        table, about = read_table(path)
        title = case_title(snakemake.params.label, table.froude, about["parameters"])
        _, curves = panels.setdefault(case := Path(path).parent, (title, {}))
        note = pressures_note(about["parameters"]) + misfit_note(about["parameters"])
        notes[case] = notes.get(case) or note
        if limit := resolved_note(about):
            limits.append(LOOKS[about["model"]].label + limit)
        curves[about["model"]] = table.amplitude(DRAWN_ANGLES)
    texts = ["\n".join([note, *limits]).strip() for note in notes.values()]
    options = {"deep": not table.depth, "notes": texts}
    figure = amplitude_figure(DRAWN_ANGLES, list(panels.values()), **options)
    save(figure, *snakemake.output)
