description: Medoids on the 40 p-median problems of the OR-Library, beside their optima
  (Beasley, 1985 and 1990).
paper: beyond
runs:
- dataset: pmed1
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed2
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed3
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed4
  k: [20]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed5
  k: [33]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed6
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed7
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed8
  k: [20]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed9
  k: [40]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed10
  k: [67]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed11
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed12
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed13
  k: [30]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed14
  k: [60]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed15
  k: [100]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed16
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed17
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed18
  k: [40]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed19
  k: [80]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed20
  k: [133]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed21
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed22
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed23
  k: [50]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed24
  k: [100]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed25
  k: [167]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed26
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed27
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed28
  k: [60]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed29
  k: [120]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed30
  k: [200]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed31
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed32
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed33
  k: [70]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed34
  k: [140]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed35
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed36
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed37
  k: [80]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed38
  k: [5]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed39
  k: [10]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
- dataset: pmed40
  k: [90]
  metric: precomputed
  algorithm: [auto, exact]
  time_limit: 1m
  anytime: true
  params: {}
report:
- table: The OR-Library's p-median problems. The sum of dissimilarities to medoids
  measure: objective
  rows: [dataset, k]
  columns: algorithm
  published: references/p_median.csv
  compare: tolerance
  tolerance: 0
  order: 5
- table: The gap to our lower bound, in percent
  measure: gap
  rows: [dataset, k]
  columns: algorithm
  order: 5
- table: Seconds
  measure: seconds
  rows: [dataset, k]
  columns: algorithm
  order: 5
