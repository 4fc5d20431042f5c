# Our own validation, behind docs/validation.md, which also says where each file comes from.
# The data is other people's and is not part of thinship. With it in FOLDER/hulls, tank and records:
#
#     make validation DATA=FOLDER
#
# Nothing here is tuned. Lengths, areas and water are those that the sources give. Wave resistance is
# compared from F = 0.2, below which it is lost in the scatter, and the rest in open water from F = 0.1.
validation:
  name: public
  folder: tank-data
  models:
    michell: { label: Michell }
    corrected: { label: "Michell, tank correction", correction: tank, cases: &open "[!c]*" } # not the channels
    ceiling: { label: "Michell, ceiling", correction: ceiling }
    hogner: { label: Hogner, model: hogner, cases: "wigley*" }
    panel_ceiling: { label: "Panel method, ceiling", model: panel, correction: ceiling, cases: *open }
    panel: { label: Panel method, model: panel, cases: *open }
    auto: { label: Auto, model: auto, cases: *open }

  cases:
    wigley_fixed:
      label: Wigley hull, fixed
      hull: &wigley { shape: wigley, length: 1.8, beam: 0.18, draft: 0.1125 }
      fixed: true
      step: 0.025
      measured:
        - { file: tank/wigley_wave_resistance.csv, quantity: wave, label: SRI and Tokyo, range: [0.2, 1] }
        - { file: tank/wigley_ju1983.csv, quantity: wave, label: Ju, columns: [Fr, cw], range: [0.2, 1] }
        - &profile { file: tank/wigley_profile_F0.250.csv, froude: 0.25, quantity: profile, units: [L, U2/2g], origin: midship, columns: [1, 2] }
        - { <<: *profile, file: tank/wigley_profile_F0.289.csv, froude: 0.289 }
        - { <<: *profile, file: tank/wigley_profile_F0.354.csv, froude: 0.354 }
    wigley_insel:
      label: Wigley hull, fixed, by Insel
      hull: *wigley
      fixed: true
      <<: &insel { viscosity: 1.141e-6, form_factor: [0, auto], step: 0.1 }
      measured:
        - &cwp
          file: tank/wigley_insel1990.csv
          quantity: pattern
          range: [0.2, 1]
          where: { separation_over_length: mono, attitude: fixed, quantity: cwp }
        - { <<: *cwp, quantity: total, where: { separation_over_length: mono, attitude: fixed, quantity: ct } }
    wigley_free:
      label: Wigley hull, free
      hull: *wigley
      <<: *insel
      measured:
        - { <<: *cwp, quantity: total, where: { attitude: free, quantity: ct } }
        - { <<: *cwp, where: { attitude: free, quantity: cwp } }
        - { file: tank/wigley_insel1990_attitude.csv, quantity: sinkage, units: [froude, draft], where: { quantity: sinkage_over_draft } }
        - { file: tank/wigley_insel1990_attitude.csv, quantity: trim, units: [froude, deg], where: { quantity: trim_deg } }
    wigley_catamaran_0.3:
      label: Wigley catamaran, spacing 0.3 L, fixed
      hull: { <<: *wigley, spacing: 0.54 }
      where: { separation_over_length: 0.3 }
      <<: &wigley_catamaran
        <<: *insel
        step: 0.15
        fixed: true
        measured:
          - { <<: *cwp, quantity: total, where: { quantity: ct } }
          - { <<: *cwp, where: { quantity: cwp } }
    wigley_catamaran_0.5:
      label: Wigley catamaran, spacing 0.5 L, fixed
      hull: { <<: *wigley, spacing: 0.9 }
      where: { separation_over_length: 0.5 }
      <<: *wigley_catamaran

    # The files do not say whether it was free. Its total has its own Reynolds numbers.
    dtmb5415:
      label: DTMB 5415, free
      hull: { file: hulls/dtmb5415.stl, bow: +x, waterline: 6.15 }
      length: 5.72
      form_factor: [0, auto]
      step: 0.05
      measured:
        - { file: tank/dtmb5415_total_resistance.csv, quantity: total, columns: [Fr, CTM], range: [0.1, 1] }
        - &cut { file: tank/dtmb5415_cut_y0.172.csv, y: 0.172, quantity: cut, froude: 0.28, units: [L, L], origin: bow, columns: [1, 2] }
        - { <<: *cut, label: astern, range: [1.15, 9] }
        - &outer { <<: *cut, file: tank/dtmb5415_cut_y0.347.csv, y: 0.347 }
        - { <<: *outer, label: astern, range: [1.15, 9] }

    series60:
      label: Series 60, block coefficient 0.6, fixed
      hull: { file: hulls/series60_cb060.csv, bow: -x, waterline: 0 }
      fixed: true
      area: 6.344
      measured:
        - { file: tank/series60_wave_pattern.csv, quantity: pattern }
        # x is over Lpp, but F is on the waterline.
        - { file: tank/series60_profiles.csv, quantity: profile, froude: Fr, columns: [x/Lpp, eta], units: [L, U2/2g], origin: bow, reference_length: 6.1, froude_length: 6.202 }
    kcs_free:
      label: KCS container ship, free
      <<: &kcs
        hull: { file: hulls/kcs.iges, bow: -x, waterline: 0 }
        reference_length: 7.2786
      area: 9.5518 # with the rudder
      viscosity: 1.27e-6
      form_factor: [0, 0.1, auto]
      measured:
        - { file: tank/kcs_resistance.csv, quantity: total, columns: [Fr, ct] }
        - { file: tank/kcs_resistance.csv, quantity: sinkage, columns: [Fr, sinkage_m] }
        - { file: tank/kcs_resistance.csv, quantity: trim, columns: [Fr, trim_deg] }
    kcs_fixed:
      label: KCS container ship, fixed
      <<: *kcs
      fixed: true
      measured:
        # The forward perpendicular is at -0.5, and so the middle of the waterline is at 0.0053.
        - { file: tank/kcs_profile.csv, quantity: profile, froude: 0.26, origin: 0.0053 }
        - { file: tank/kcs_cuts.csv, quantity: cut, froude: 0.26, y: y/L, columns: [x/L, zeta/L], origin: bow }

    southampton_mono_4a:
      label: Southampton 4a, free
      hull: { file: hulls/npl_4a.csv, waterline: 0 }
      where: { model: 4a, spacing: 0 }
      area: 0.348
      <<: &southampton
        viscosity: 1.141e-6
        form_factor: [0, auto]
        step: 0.1
        measured:
          - &southampton_ct { file: tank/southampton_npl.csv, quantity: total, columns: [Fr, ct] }
          - &southampton_cwp { file: tank/southampton_npl.csv, quantity: pattern, columns: [Fr, cwp] }
          - { file: tank/southampton_npl.csv, quantity: sinkage, columns: [Fr, sinkage_pct_draft] }
          - { file: tank/southampton_npl.csv, quantity: trim, columns: [Fr, trim_deg] }
    southampton_mono_4b:
      label: Southampton 4b, free
      hull: { file: hulls/npl_4b.csv, waterline: 0 }
      where: { model: 4b, spacing: 0 }
      area: 0.338
      <<: *southampton
    southampton_mono_5b:
      label: Southampton 5b, free
      hull: { file: hulls/npl_5b.csv, waterline: 0 }
      where: { model: 5b, spacing: 0 }
      area: 0.276
      <<: *southampton
    southampton_mono_5c:
      label: Southampton 5c, free
      hull: { file: hulls/npl_5c.csv, waterline: 0 }
      where: { model: 5c, spacing: 0 }
      area: 0.277
      <<: *southampton
    southampton_mono_6a:
      label: Southampton 6a, free
      hull: { file: hulls/npl_6a.csv, waterline: 0 }
      where: { model: 6a, spacing: 0 }
      area: 0.24
      <<: *southampton
    southampton_mono_6b:
      label: Southampton 6b, free
      hull: { file: hulls/npl_6b.csv, waterline: 0 }
      where: { model: 6b, spacing: 0 }
      area: 0.233
      <<: *southampton
    southampton_catamaran_4b_0.2:
      label: Southampton 4b catamaran, spacing 0.2 L, free
      hull: { file: hulls/npl_4b.csv, waterline: 0, spacing: 0.32 }
      where: { model: 4b, spacing: 0.2 }
      area: 0.676
      <<: &catamaran { <<: *southampton, step: 0.1, measured: [*southampton_ct, *southampton_cwp] }
    southampton_catamaran_4b_0.3:
      label: Southampton 4b catamaran, spacing 0.3 L, free
      hull: { file: hulls/npl_4b.csv, waterline: 0, spacing: 0.48 }
      where: { model: 4b, spacing: 0.3 }
      area: 0.676
      <<: *catamaran
    southampton_catamaran_4b_0.4:
      label: Southampton 4b catamaran, spacing 0.4 L, free
      hull: { file: hulls/npl_4b.csv, waterline: 0, spacing: 0.64 }
      where: { model: 4b, spacing: 0.4 }
      area: 0.676
      <<: *catamaran
    southampton_catamaran_4b_0.5:
      label: Southampton 4b catamaran, spacing 0.5 L, free
      hull: { file: hulls/npl_4b.csv, waterline: 0, spacing: 0.8 }
      where: { model: 4b, spacing: 0.5 }
      area: 0.676
      <<: *catamaran
    southampton_catamaran_6b_0.2:
      label: Southampton 6b catamaran, spacing 0.2 L, free
      hull: { file: hulls/npl_6b.csv, waterline: 0, spacing: 0.32 }
      where: { model: 6b, spacing: 0.2 }
      area: 0.466
      <<: *catamaran
    southampton_catamaran_6b_0.3:
      label: Southampton 6b catamaran, spacing 0.3 L, free
      hull: { file: hulls/npl_6b.csv, waterline: 0, spacing: 0.48 }
      where: { model: 6b, spacing: 0.3 }
      area: 0.466
      <<: *catamaran
    southampton_catamaran_6b_0.4:
      label: Southampton 6b catamaran, spacing 0.4 L, free
      hull: { file: hulls/npl_6b.csv, waterline: 0, spacing: 0.64 }
      where: { model: 6b, spacing: 0.4 }
      area: 0.466
      <<: *catamaran
    southampton_catamaran_6b_0.5:
      label: Southampton 6b catamaran, spacing 0.5 L, free
      hull: { file: hulls/npl_6b.csv, waterline: 0, spacing: 0.8 }
      where: { model: 6b, spacing: 0.5 }
      area: 0.466
      <<: *catamaran

    # This curve was faired and extrapolated to the ship, with no form factor.
    npl_ship:
      label: NPL hull, extrapolated to 30.5 m, free
      hull: { file: hulls/npl.iges, bow: -x, waterline: 0 }
      area: 149.611
      form_factor: [0, auto]
      step: 0.1
      measured: { file: tank/npl_100a_ship_ct.csv, quantity: total }
    series64_mono:
      label: Series 64, model 5s, free
      hull: &5s { file: hulls/5s.stl, bow: -x, waterline: 0 }
      where: { spacing: 0 }
      <<: &series64
        step: 0.2
        measured:
          - { file: tank/series64_5s_attitude.csv, quantity: sinkage, columns: [Fr, sinkage_pct_draft] }
          - { file: tank/series64_5s_attitude.csv, quantity: trim, columns: [Fr, trim_deg] }
    series64_catamaran_0.2:
      label: Series 64, model 5s catamaran, spacing 0.2 L, free
      hull: { <<: *5s, spacing: 0.32 }
      where: { spacing: 0.2 }
      <<: *series64
    series64_catamaran_0.4:
      label: Series 64, model 5s catamaran, spacing 0.4 L, free
      hull: { <<: *5s, spacing: 0.64 }
      where: { spacing: 0.4 }
      <<: *series64

    # Fresh water, at 17.3, 17 and 16 °C. The sinkage is that of the centre of gravity.
    yacht_1:
      label: Delft yacht 1, free
      hull: { file: hulls/sysser01.csv, bow: +x, waterline: 0 }
      where: { sysser: 1 }
      viscosity: 1.073e-6
      <<: &delft
        density: 998.8
        form_factor: [0, auto]
        step: 0.05
        measured:
          - &run { file: tank/dsyhs_resistance.csv, quantity: total, columns: [V (m/s), RT (N)] }
          - { <<: *run, quantity: sinkage, columns: [V (m/s), sinkage_mm] }
          - { <<: *run, quantity: trim, columns: [V (m/s), trim_deg] }
    yacht_25:
      label: Delft yacht 25, free
      hull: { file: hulls/sysser25.csv, bow: +x, waterline: 0 }
      where: { sysser: 25 }
      viscosity: 1.081e-6
      <<: *delft
    yacht_27:
      label: Delft yacht 27, free
      hull: { file: hulls/sysser27.csv, bow: +x, waterline: 0 }
      where: { sysser: 27 }
      viscosity: 1.109e-6
      <<: *delft
    # The tank's sloping bank is replaced by a wall of the same wetted section, and the gauges of
    # the drawdown move with it. Those of the short waves stay where they were.
    channel_run_C:
      label: Container ship beside a bank, run C
      hull: &fhr { file: hulls/fhr_container.igs, bow: +x, waterline: 0.18 }
      depth: 0.198
      banks: [1.62, 3.76]
      measured:
        - { file: records/channel_run_C.csv, speed: 0.4578, passing_time: 78.6, quantity: drawdown, gauges: { WG1: 0.66, WG2: 0.82, WG3: 1.15 } }
    channel_run_E:
      label: Container ship beside a bank, run E
      hull: *fhr
      depth: 0.243
      banks: [1.51, 4.03]
      measured:
        - &e { file: records/channel_run_E.csv, speed: 0.6868, passing_time: 97.0, quantity: drawdown, gauges: { WG1: 0.70, WG2: 0.85, WG3: 1.19 } }
        - { <<: *e, quantity: short_waves, gauges: { WG1: 0.910, WG2: 1.250, WG3: 2.150 } }
    channel_run_F:
      label: Container ship beside a bank, run F
      hull: *fhr
      depth: 0.360
      banks: [1.33, 4.94]
      measured:
        - &f { file: records/channel_run_F.csv, speed: 0.8012, passing_time: 49.6, quantity: drawdown, gauges: { WG1: 0.47, WG2: 0.98, WG3: 1.28 } }
        - { <<: *f, quantity: short_waves, gauges: { WG1: 0.475, WG2: 1.005, WG3: 1.535 } }
    channel_kcs_2.0:
      label: KCS in a tank of 2 drafts' depth
      <<: &squat
        hull: { file: hulls/kcs.iges, bow: -x, waterline: 0 }
        length: 4.414 # the waterline of a model whose Lpp is 4.367 m
        banks: [3.5, 3.5]
        measured:
          - { file: tank/kcs_squat.csv, quantity: sinkage, columns: [V (m/s), sinkage_mm] }
          - { file: tank/kcs_squat.csv, quantity: trim, columns: [V (m/s), trim_mm_per_m], units: [m/s, mm/m] }
      depth: 0.41
      where: { depth_m: 0.41 }
    channel_kcs_1.5:
      { label: KCS in a tank of 1.5 drafts' depth, <<: *squat, depth: 0.3075, where: { depth_m: 0.3075 } }
    channel_kcs_1.2:
      { label: KCS in a tank of 1.2 drafts' depth, <<: *squat, depth: 0.246, where: { depth_m: 0.246 } }

  summary:
    Wigley, Cw: { cases: wigley_fixed, quantity: wave, froudes: [0.25, 0.4] }
    Wigley, Cwp: { cases: [wigley_insel, wigley_free], quantity: pattern }
    Wigley, Ct: { cases: [wigley_insel, wigley_free], quantity: total }
    Wigley, sinkage: { cases: wigley_free, quantity: sinkage }
    Wigley, trim: { cases: wigley_free, quantity: trim }
    Wigley catamarans, Cwp: { cases: "wigley_catamaran*", quantity: pattern }
    Wigley catamarans, Ct: { cases: "wigley_catamaran*", quantity: total }
    DTMB 5415, Ct: { cases: dtmb5415, quantity: total }
    Series 60, Cwp: { cases: series60, quantity: pattern }
    KCS, Ct: { cases: kcs_free, quantity: total, froudes: [0.194, 1] }
    KCS, sinkage: { cases: kcs_free, quantity: sinkage, froudes: [0.194, 1] }
    KCS, trim: { cases: kcs_free, quantity: trim, froudes: [0.194, 1] }
    Southampton, Ct: { cases: "southampton_mono*", quantity: total }
    Southampton, Cwp: { cases: "southampton_mono*", quantity: pattern, froudes: [0.5, 1] }
    Southampton, sinkage: { cases: "southampton_mono*", quantity: sinkage }
    Southampton, trim: { cases: "southampton_mono*", quantity: trim }
    Southampton catamarans, Ct: { cases: "southampton_cat*", quantity: total }
    Southampton catamarans, Cwp: { cases: "southampton_cat*", quantity: pattern, froudes: [0.5, 1] }
    NPL ship, Ct: { cases: npl_ship, quantity: total }
    Series 64, sinkage: { cases: "series64*", quantity: sinkage }
    Series 64, trim: { cases: "series64*", quantity: trim }
    Yachts, Ct: { cases: "yacht*", quantity: total, froudes: [0.3, 0.45] }
    Yachts, sinkage: { cases: "yacht*", quantity: sinkage, froudes: [0.3, 0.45] }
    Yachts, trim: { cases: "yacht*", quantity: trim, froudes: [0.3, 0.45] }
    KCS in a channel, sinkage: { cases: "channel_kcs*", quantity: sinkage }
    KCS in a channel, trim: { cases: "channel_kcs*", quantity: trim }
    Beside a bank, drawdown: { cases: "channel_run*", quantity: drawdown }
    Beside a bank, short waves: { cases: "channel_run*", quantity: short_waves }
