from thinship.pipeline.drawing import drawing
from thinship.pipeline.job import answered
from thinship.pipeline.stored import read_stored_hull
from thinship.plots.style import LOOKS, case_title, save
from thinship.plots.surfaces import pressure_figure
from thinship.support.archive import read_arrays
from thinship.wake.elevation import CloseUp

with drawing(snakemake):
    header, arrays = read_arrays(*answered([snakemake.input.surface]), "surface")
    _, length = read_stored_hull(snakemake.input.hull)
    label = f"{snakemake.params.label}, {LOOKS[header['model']].label} (simulated)"
    title = case_title(label, header["froude"], header["parameters"])
    pattern = (length * arrays[name] for name in ("x", "y", "elevation"))
    near = CloseUp(*(arrays[f"close_up.{name}"] for name in CloseUp._fields))
    save(pressure_figure(*pattern, near.in_metres(length), title), *snakemake.output)
