description: INCA paper, Table 2 with no cap on the starts. inca_table6 has the other
  two metrics.
paper: inca
runs:
- algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
report:
- table: Table 2, with all starts. The sum of squares
  remark_on: objectives
  measure: objective
  rows: k
  columns: dataset
  where:
    dataset: [bavaria1, bavaria2, iris, breast_cancer]
    metric: sqeuclidean
  published: references/inca_tables2-5.csv
  known_differences: references/inca_all_starts.csv
