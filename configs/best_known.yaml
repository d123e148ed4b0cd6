description: "The best known values that the papers' runs do not give: every other set, and larger k."
metric: [l1, sqeuclidean, linf]
keep: centers
runs:
  - algorithm: exact
    <<: &bounded {time_limit: 8, anytime: true, params: {gap: 1e-4}}
    suite: labelled
  - {algorithm: exact, <<: *bounded, suite: sudoso-aloise, metric: [l1, linf]}
  - {algorithm: exact, <<: *bounded, dataset: outliers, k: [7, 15]}
  - algorithm: exact
    <<: *bounded
    dataset: [pr299, fl417, ali535, gr666, u1060, u2152, pcb3038, fl3795, rl5934]
    k: [50, 100]
  - {algorithm: auto, suite: hard, params: {effort: 300}}
  - {algorithm: auto, suite: [sipu, dimensions, wide], params: {effort: 30}}
  - {algorithm: auto, dataset: uniform, k: [10, 50, 100], params: {effort: 2000}}
  - {algorithm: auto, dataset: series, k: [10, 30], params: {effort: 2000}}
  - {algorithm: auto, dataset: numbers, k: 16}
  - {algorithm: auto, dataset: separated, k: 25, params: &long {effort: 1000}}
  - {algorithm: auto, dataset: overlapping, k: 20, params: *long}
  - {algorithm: auto, dataset: [unequal, counts], k: 12, params: *long}
  - {algorithm: auto, dataset: [elongated, heavy_tailed], k: 15, params: *long}
  - {algorithm: auto, dataset: nested, k: 36, params: *long}
  - {algorithm: auto, dataset: spiral, k: 30, params: *long}
  - {algorithm: auto, dataset: ratings, k: 10, params: *long}
  # The instances of datasets/literature.csv that no other run covers.
  - &published {algorithm: auto, metric: sqeuclidean, dataset: glass, k: [5, 6, 7, 8, 9, 30, 35, 40, 45, 50], params: *long}
  - {<<: *published, dataset: sonar, k: [2, 3, 4]}
  - {<<: *published, dataset: ecoli, k: [6, 7, 8, 9, 10]}
  - {<<: *published, dataset: body, k: [30, 40, 50, 60, 70, 80]}
  - {<<: *published, dataset: gr666, k: [3, 5, 7, 9, 20]}
  - {<<: *published, dataset: eeg, k: 4, params: {effort: 100}}
  - {<<: *published, dataset: skin, k: [2, 3, 5, 10, 15, 20, 25], params: {effort: 100}}
quick:
  dataset: [hepta, outliers]
report:
  - table: The lowest objective
    measure: objective
    statistic: min
    rows: [dataset, k]
    columns: [algorithm, metric]
