# Keys that commit 0ebb972 added, with values that make the results small.
tolerance: 1e-3
spectrogram: { window: 36, end: 4, max_frequency: 2 }
figures: { formats: [png], dpi: 50, width: 150, font_size: 8, colour_map: viridis, titles: false }
study:
  name: route
  hulls:
    fine: { shape: wigley, length: 12, beam: 1.2, draft: 0.75 }
    full: { shape: generic, length: 12, beam: 1.5, draft: 0.6, block: 0.5, trim: 0.2 }
  speeds: [7kn]
  depths: [deep, 5]
  models: [michell, panel]
  fixed: true
  resolution: coarse
  form_factor: auto
  correlation_allowance: 0.0004
  propulsive_efficiency: 0.65
  figures: [amplitude]
  resistance: { start: 0.3, stop: 0.4, count: 2 }
  wash:
    model: michell
    limit: 0.2
    period_limit: 6
    energy_limit: 400
    distances: [24]
    speeds: [6kn, 7kn]
    sites:
      - { name: River, depth: 4, banks: [30, 40], current: -0.5kn, drawdown_limit: 0.05 }
      - { name: Beach, depth: 12, distance: 60, shore_depth: 1.5 }
survey:
  pier:
    records: [{ file: pier.csv, probe: staff }, { file: runs.csv }]
    fit: false
    depth: 8
    ais: ais.csv
    position: [55, 12]
    ais_range: 500
    clock_offset: 0
validation:
  name: tank
  models:
    michell: {}
    corrected: { model: michell, correction: tank, label: Corrected, cases: ["w*"] }
  cases:
    wigley:
      hull: { shape: wigley, length: 4, beam: 0.4, draft: 0.25 }
      form_factor: [0, auto]
      measured:
        - { file: runs.csv, quantity: total, columns: [3, 5], where: { attitude: fixed } }
        - { file: cut.csv, quantity: cut, froude: 0.35, y: 0.3, origin: bow, range: [0, 1] }
