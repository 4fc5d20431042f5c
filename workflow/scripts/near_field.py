from thinship.pipeline.job import logged
from thinship.pipeline.specs import grid_axes
from thinship.pipeline.stored import read_models, take_damping
from thinship.support.archive import read_json, write_arrays
from thinship.wake.elevation import surface

with logged(snakemake.log[0]):
    files, tol = snakemake.input, snakemake.params.tol
    case = read_json(files.parameters, "case")
    for name, model in read_models(files.parameters, files.hull, *snakemake.params.models).items():
        header = {"model": name, "parameters": case["models"][name], "gauges": case["gauges"]}
        header |= {"froude": model.froude, "tol": tol, "near_field": True}
        header["damping"] = case.get("damping", {})
        damping = take_damping(header)
        for view, grid in snakemake.params.grids.items():
            x, y = grid_axes(grid)
            elevation = surface(model, x, y, tol=tol, near_field=True, **damping)
            arrays = {"x": x, "y": y, "elevation": elevation}
            write_arrays(snakemake.output[f"{name}_{view}"], "surface", header, arrays)
