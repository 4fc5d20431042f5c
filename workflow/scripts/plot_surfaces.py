from thinship.hulls.particulars import waterplanes
from thinship.pipeline.drawing import drawing
from thinship.pipeline.job import answered
from thinship.pipeline.stored import read_stored_hull
from thinship.plots.style import LOOKS, case_title, save
from thinship.plots.surfaces import surface_figure
from thinship.support.archive import read_arrays

with drawing(snakemake):
    panels = {}
    for path in answered(snakemake.input.surfaces):
        header, arrays = read_arrays(path, "surface")
        panels[LOOKS[header["model"]].label] = arrays["elevation"]
    title = case_title(snakemake.params.label, header["froude"], header["parameters"])
    hull = snakemake.input.get("hull")
    outlines = waterplanes(read_stored_hull(hull)[0]) if hull else []
    figure = surface_figure(arrays["x"], arrays["y"], panels, title, waterplanes=outlines)
    save(figure, *snakemake.output)
