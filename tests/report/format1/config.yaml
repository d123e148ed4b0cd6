description: A folder of format version 1.
runs:
- dataset: iris
  k: [2, 3]
  algorithm: kmeans
  repeats: 4
  keep: centers
  params: {}
- dataset: iris
  k: [2, 3]
  algorithm: inca
  params: {}
- dataset: iris
  k: 3
  algorithm: merge-bb
  time_limit: 0.1
  params: {}
report:
- {table: Success, rows: algorithm, columns: k}
- {table: MSE, kind: summary}
- table: INCA
  measure: objective
  where: {algorithm: inca}
  rows: [algorithm, k]
  published: references/paper.csv
