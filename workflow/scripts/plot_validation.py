from thinship.pipeline.job import logged
from thinship.plots.measurements import case_figure
from thinship.plots.style import save
from thinship.support.archive import read_json

with logged(snakemake.log[0]):
    case, params = read_json(snakemake.input[0], "validation case"), snakemake.params
    save(case_figure(case, params.label, dict(params.models)), *snakemake.output)
