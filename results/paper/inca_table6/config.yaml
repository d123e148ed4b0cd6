description: 'INCA paper, Table 6: X-means beside INCA.'
runs:
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 10
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  params: {}
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 10
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
- metric: [l1, linf]
  algorithm: inca
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  params: {}
- metric: [l1, linf]
  algorithm: inca
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
report:
- table: Table 6. Percent above the better of the two
  measure: objective
  statistic: min
  relative: excess
  within: [dataset, metric, k]
  rows: [dataset, k]
  columns: [metric, algorithm]
  published: references/inca_table6.csv
  published_column: error_percent
  note: X-means is the best of ten runs, held to each k, with exact centres for the
    metric. The paper does not say which centres its X-means used, so the values do
    not compare.
