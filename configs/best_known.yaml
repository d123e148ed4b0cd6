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
quick:
  dataset: [hepta, outliers]
report:
  - table: The lowest objective
    measure: objective
    statistic: min
    rows: [dataset, k]
    columns: [algorithm, metric]
