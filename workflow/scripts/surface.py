from thinship.pipeline.job import answered, logged, passing_on_refusal
from thinship.pipeline.specs import grid_axes
from thinship.pipeline.stored import case_model, read_table, take_damping
from thinship.support.archive import write_arrays
from thinship.wake.elevation import CloseUp, surface

with logged(snakemake.log[0]), passing_on_refusal(snakemake.output):
    table, about = read_table(*answered([snakemake.input.table]))
    files, near_field = snakemake.input, snakemake.params.near_field
    model = case_model(*files.sources, about["model"], files.solution) if files.sources else table
    x, y = grid_axes(snakemake.params.grid)
    how = {"tol": table.tol, "near_field": near_field, **take_damping(about)}
    elevation = surface(model if near_field else table, x, y, **how)
    header = {**about, "froude": table.froude, "tol": table.tol, "near_field": near_field}
    arrays = {"x": x, "y": y, "elevation": elevation}
    if hasattr(model, "hull_pressure"):
        arrays |= {f"close_up.{key}": each for key, each in CloseUp.of(model)._asdict().items()}
    write_arrays(snakemake.output[0], "surface", header, arrays)
