from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.plots.hulls import lines_figure
from thinship.plots.style import save

with logged(snakemake.log[0]):
    hull, _ = read_stored_hull(snakemake.input[0])
    save(lines_figure(hull, snakemake.params.label), *snakemake.output)
