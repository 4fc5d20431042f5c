from thinship.hulls.particulars import waterplanes
from thinship.pipeline.drawing import drawing
from thinship.pipeline.stored import read_stored_hull
from thinship.plots.style import LOOKS, case_title, save
from thinship.plots.surfaces import SurfaceGrid, near_and_far_figure
from thinship.support.archive import read_arrays

with drawing(snakemake):
    panels, pressures = {}, {}
    for name in snakemake.params.models:
        _, near = read_arrays(snakemake.input[f"{name}_close_up"], "surface")
        header, far = read_arrays(snakemake.input[f"{name}_whole"], "surface")
        panels[LOOKS[name].label] = SurfaceGrid(**near), SurfaceGrid(**far)
        if "width" in header["parameters"]:
            half = header["parameters"].get("separation", 0) / 2
            pressures[LOOKS[name].label] = sorted({-half, half})
    title = case_title(snakemake.params.label, header["froude"], header["parameters"])
    (outline,) = waterplanes(read_stored_hull(snakemake.input.hull)[0])
    save(near_and_far_figure(panels, title, outline, pressures), *snakemake.output)
