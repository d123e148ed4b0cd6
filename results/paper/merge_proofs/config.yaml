description: 'Past the merge paper: proofs for the INCA paper''s three small sets.'
runs:
- algorithm: exact
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  time_limit: 2m
  anytime: true
  params: {}
report:
- {table: Proven within two minutes, measure: optimal, rows: k, columns: dataset}
- {table: 'The gap that remains, in percent', measure: gap, rows: k, columns: dataset}
- {table: Seconds, measure: seconds, rows: k, columns: dataset}
- table: Optima. The sum of squares, beside the INCA paper's
  measure: objective
  where:
    dataset: [bavaria1, bavaria2, iris]
    metric: sqeuclidean
  rows: k
  columns: dataset
  published: references/inca_tables2-5.csv
