from pathlib import Path

from thinship.jobs.survey import survey
from thinship.pipeline.job import logged
from thinship.pipeline.unsurveyed import set_aside_if_refused
from thinship.plots.survey import save_pages
from thinship.support.archive import write_json

if __name__ == "__main__":  # each process that fits imports this file again
    path, output = snakemake.params.file["path"], snakemake.output
    with logged(snakemake.log[0]):
        result = None
        with set_aside_if_refused(path, output.findings, output.figure):
            result = survey(path, workers=snakemake.threads, **snakemake.params.options)
        if result:
            for figure in output.figure:
                save_pages(result.pages(Path(path).name), figure)
            write_json(output.findings, "survey", {"file": path, **result.to_dict()})
