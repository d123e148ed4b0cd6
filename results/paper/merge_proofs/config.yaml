description: 'Past the merge paper: proofs for the INCA paper''s three small sets.'
paper: beyond
runs:
- algorithm: exact
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  time_limit: 2m
  anytime: true
  params: {}
report:
- {claim: We prove the optima of Iris and Bavaria at k=2 to 10, test: at-least, measure: optimal,
  value: 100, reason: each had two minutes, in_summary: false, order: 2}
- {table: Proven within two minutes, measure: optimal, rows: k, columns: dataset}
- {table: 'The gap that remains, in percent', measure: gap, rows: k, columns: dataset}
- {table: Seconds, measure: seconds, rows: k, columns: dataset}
- table: Those optima, beside the INCA paper. The sum of squares
  measure: objective
  where:
    dataset: [bavaria1, bavaria2, iris]
    metric: sqeuclidean
  rows: k
  columns: dataset
  published: references/inca_tables2-5.csv
  known_differences: references/inca_better.csv
  in_summary: false
  order: 2
