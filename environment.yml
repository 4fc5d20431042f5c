# thinship's dependencies for conda, without thinship itself; docs/reference/workflow.md has the steps.
# `make test-conda` reproduces the paper with these versions, and a test holds them to pyproject.toml.
name: thinship
channels:
  - conda-forge
dependencies:
  - python=3.12
  - backports.zstd=1.8
  - charset-normalizer=3.5
  - matplotlib-base=3.11
  - numba=0.68
  - numpy=2.5
  - openpyxl=3.1
  - pandas=3.0
  - pillow=13.0
  - pydantic=2.14
  - pyyaml=6.0
  - scipy=1.18
  - threadpoolctl=3.7
  - tqdm=4.70
  - trimesh=5.1
  # The extra `loggers`
  - h5py=3.16
  - netcdf4=1.7
  - pyarrow=25.0
  - xlrd=2.0
  # The extra `maps`
  - pyogrio=0.13
  - pyproj=3.8
  - rasterio=1.5
  - shapely=2.2
  - pip
  - pip: # conda-forge lacks these, but for a FINUFFT that is older than we need
      - finufft==2.6.0
      - nptdms==1.14.0
      - pyais==3.3.1
      - snakemake[reports]==9.27.2
