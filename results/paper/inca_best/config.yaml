description: The INCA paper's cells, solved by auto. Each row keeps its centres, so
  it can be checked.
paper: beyond
optional: [kegg]
runs:
- algorithm: auto
  metric: [l1, sqeuclidean, linf]
  keep: centers
  params: {effort: 500}
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- algorithm: auto
  metric: [l1, sqeuclidean, linf]
  keep: centers
  params: {effort: 500}
  dataset: [breast_cancer, u1060, segmentation]
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
- algorithm: auto
  metric: [l1, sqeuclidean, linf]
  keep: centers
  params: {effort: 500}
  dataset: [pcb3038, page_blocks, d15112, eeg, kegg, pla85900]
  k: [2, 3, 5, 10, 15, 20, 25]
report:
- table: Our auto on INCA's Tables 2-3. The sum of distances
  measure: objective
  rows: [dataset, k]
  columns: metric
  published: references/inca_tables2-5.csv
  known_differences: references/inca_better.csv
  reason: at 500 times the default effort
  order: 1
