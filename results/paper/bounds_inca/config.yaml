description: 'Lower bounds on the INCA paper''s cells: no clustering has a lower objective.'
paper: beyond
runs:
- algorithm: exact
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 1m
  anytime: true
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  params: {}
- algorithm: exact
  metric: sqeuclidean
  keep: centers
  time_limit: 1m
  anytime: true
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
- algorithm: exact
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 1m
  anytime: true
  dataset: u1060
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
- algorithm: exact
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 1m
  anytime: true
  dataset: pcb3038
  k: [2, 3, 5, 10, 15, 20, 25]
  params: {}
- algorithm: exact
  metric: [l1, sqeuclidean, linf]
  keep: centers
  time_limit: 1m
  anytime: true
  dataset: d15112
  k: [2, 3, 5, 10, 15, 20, 25]
  params: {gap: 1e-4}
- algorithm: exact
  metric: [l1, sqeuclidean, linf]
  keep: centers
  anytime: true
  dataset: pla85900
  k: [2, 3, 5, 10, 15, 20, 25]
  params: {gap: 1e-4}
  time_limit: 90
report:
- table: Lower bounds on INCA's cells. The sum of distances
  kind: lower-bounds
  where:
    metric: [l1, sqeuclidean, linf]
  published: references/inca_tables2-5.csv
  order: 3
  note: Each run had a minute, or 90 s on pla85900. On d15112 and pla85900 it also
    stopped at a gap of 0.01%. Breast Cancer is bounded under squared distance only.
- table: Seconds
  measure: seconds
  rows: [dataset, k]
  columns: metric
