# The wash in an invented harbour, from simulated AIS:
#     snakemake shore --configfile examples/shore.yaml
shore:
  harbour:
    ais: harbour/*.csv
    land: harbour/land.geojson
    bathymetry: harbour/bed.asc
    fleet: harbour/fleet.yaml
    speed_limit: 17kn
    zone: harbour/zone.geojson
