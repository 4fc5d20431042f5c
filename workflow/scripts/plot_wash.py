from thinship.jobs.study_table import StudyTable
from thinship.models.base import labelled
from thinship.pipeline.drawing import drawing
from thinship.plots.style import LOOKS, notice_figure, save
from thinship.plots.wash import WashPanels, wash_figure
from thinship.support.archive import read_json
from thinship.wash.assessment import Heights
from thinship.water.damping import Damping

with drawing(snakemake):
    wash = read_json(snakemake.input[0], "wash")
    sweeps = [each for each in StudyTable.of_wash([wash]).sweeps if not each["site"]]
    waters = [
        WashPanels(
            each["depth_m"],
            each["critical_speed_m_s"],
            *(Heights(**curve) for curve in each["curves"]),
        )
        for each in sweeps
        if each["curves"]
    ]
    title = f"{snakemake.params.label}, {LOOKS[wash['model']].label} (predicted)"
    title = labelled(Damping.stated(wash).labelled(title), sweeps[0]["correction"])
    if waters:
        figure = wash_figure(waters, title, wash["limit_m"])
    else:
        figure = notice_figure(title, sweeps[0]["warnings"][0])
    save(figure, *snakemake.output)
