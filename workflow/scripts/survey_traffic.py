from pathlib import Path

from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.survey import Survey, with_traffic
from thinship.jobs.traffic import WAKE_COLUMNS, TrafficJob
from thinship.pipeline.job import logged
from thinship.pipeline.unsurveyed import read_surveys
from thinship.plots.style import save
from thinship.support.archive import write_json
from thinship.support.errors import blaming
from thinship.support.notices import stored_form

params, output = snakemake.params, snakemake.output
with logged(snakemake.log[0]):
    stored = {name: each for name, each in read_surveys(snakemake.input).items() if "wakes" in each}
    surveys = [Survey.from_dict(each) for each in stored.values()]
    paths = [each["path"] for each in params.files]
    job = TrafficJob(SurveyOptions(ais=paths, **params.options, **params.water))
    for each, survey in zip(stored.values(), surveys, strict=True):
        with blaming(each["file"]):
            job.origin(survey.start_clock)
    job.read([(survey.start_clock, survey.stretches_s) for survey in surveys])
    surveys = with_traffic(surveys, job)
    traffic = surveys[0].traffic
    traffic.write_passages(*output.passages)
    traffic.write_vessels(*output.vessels)
    traffic.write_types(*output.types)
    save(traffic.plot(Path(output.findings).parent.name), *output.figure)
    ships = {
        name: [{key: getattr(wake, key) for key in WAKE_COLUMNS} for wake in survey.wakes]
        for name, survey in zip(stored, surveys, strict=True)
    }
    about = stored_form(traffic.warnings) | {
        "notes": job.notes.lines,
        "simulated": traffic.simulated,
    }
    write_json(output.findings, "traffic", traffic.to_dict() | {"ships_of_wakes": ships, **about})
