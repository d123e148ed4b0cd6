description: 'The best known values that the papers'' runs do not give: every other
  set, and larger k.'
runs:
- dataset: d31
  k: [31]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: r15
  k: [15]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: aggregation
  k: [7]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: engytime
  k: [2]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: hepta
  k: [7]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: lsun
  k: [3]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: tetra
  k: [4]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: twodiamonds
  k: [2]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: wingnut
  k: [2]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: iris
  k: [3]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: wine
  k: [3]
  scale: zscore
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: wdbc
  k: [2]
  scale: zscore
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: pr299
  k: [2, 4, 6, 8, 10]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: fl417
  k: [2, 4, 6, 8, 10]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: ali535
  k: [2, 4, 6, 8, 10]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: gr666
  k: [2, 4, 6, 8, 10]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: u1060
  k: [10, 20, 30, 40, 50]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: u2152
  k: [20, 30, 40, 50, 60]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: fl3795
  k: [40, 50, 60, 70, 80]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- dataset: rl5934
  k: [60, 70, 80, 90, 100]
  metric: [l1, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
- metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
  dataset: outliers
  k: [7, 15]
- metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 8
  anytime: true
  params: {gap: 1e-4}
  algorithm: exact
  dataset: [pr299, fl417, ali535, gr666, u1060, u2152, pcb3038, fl3795, rl5934]
  k: [50, 100]
- dataset: u1060
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: pcb3038
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: d15112
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: pla85900
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: segmentation
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: page_blocks
  k: [50, 100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 300}
- dataset: a1
  k: [20]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: a2
  k: [35]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: a3
  k: [50]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: s1
  k: [15]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: s2
  k: [15]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: s3
  k: [15]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: s4
  k: [15]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: birch1
  k: [100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: birch2
  k: [100]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: unbalance
  k: [8]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d2
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d3
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d4
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d5
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d6
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d7
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d8
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d9
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d10
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d11
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d12
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d13
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d14
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: d15
  k: [9]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: bridge
  k: [256]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: pendigits
  k: [10, 50]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- dataset: letter
  k: [26]
  metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  params: {effort: 30}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: uniform
  k: [10, 50, 100]
  params: {effort: 2000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: series
  k: [10, 30]
  params: {effort: 2000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: numbers
  k: 16
  params: {}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: separated
  k: 25
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: overlapping
  k: 20
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: [unequal, counts]
  k: 12
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: [elongated, heavy_tailed]
  k: 15
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: nested
  k: 36
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: spiral
  k: 30
  params: {effort: 1000}
- metric: [l1, sqeuclidean, linf]
  keep: centers
  algorithm: auto
  dataset: ratings
  k: 10
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: glass
  k: [5, 6, 7, 8, 9, 30, 35, 40, 45, 50]
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: sonar
  k: [2, 3, 4]
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: ecoli
  k: [6, 7, 8, 9, 10]
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: body
  k: [30, 40, 50, 60, 70, 80]
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: gr666
  k: [3, 5, 7, 9, 20]
  params: {effort: 1000}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: eeg
  k: 4
  params: {effort: 100}
- metric: sqeuclidean
  keep: centers
  algorithm: auto
  dataset: skin
  k: [2, 3, 5, 10, 15, 20, 25]
  params: {effort: 100}
report:
- table: The lowest objective
  measure: objective
  statistic: min
  rows: [dataset, k]
  columns: [algorithm, metric]
