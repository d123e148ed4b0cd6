description: 'INCA paper, Table 6: X-means beside INCA.'
paper: inca
runs:
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 100
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  params: {}
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 100
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
- metric: [l1, linf]
  algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- metric: [l1, linf]
  algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
report:
- claim: INCA beats X-means, the best of 100 runs
  test: lower
  measure: objective
  statistic: min
  subject: {algorithm: inca}
  within: [dataset, metric, k]
  tolerance: 0.0001
  show: [solver, max_starts]
  expected: partly
  needs_full_run: true
  order: 4
- table: Table 6. Percent above the better of the two
  measure: objective
  statistic: min
  relative: excess
  within: [dataset, metric, k]
  rows: [dataset, k]
  columns: [metric, algorithm]
  published: references/inca_table6.csv
  published_column: error_percent
  order: 4
  note: INCA is the paper's, with no cap on its starts. X-means is the best of 100
    runs, held to each k, with exact centres for the metric; the paper gave it three
    times INCA's time. The paper does not say which centres its X-means used, so the
    values do not compare.
