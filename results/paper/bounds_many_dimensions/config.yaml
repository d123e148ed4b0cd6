description: Lower bounds in many dimensions, on sets whose optima the literature
  has proven, and on two more.
paper: beyond
runs:
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: segmentation
  k: 10
  time_limit: 5m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: sonar
  k: [2, 3, 4]
  time_limit: 2m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: ecoli
  k: [6, 7, 8, 9, 10]
  time_limit: 2m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: glass
  k: [5, 6, 7, 8, 9]
  time_limit: 2m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: glass
  k: [30, 35, 40, 45, 50]
  time_limit: 5m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 1e-4}
  dataset: body
  k: [30, 40, 50, 60, 70, 80]
  time_limit: 5m
- algorithm: exact
  keep: centers
  anytime: true
  params: {gap: 5e-4}
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  time_limit: 5m
report:
- table: Many dimensions. Lower bounds on the sum of squares
  kind: lower-bounds
  rows: [dataset, k]
  order: 3
  note: A run stopped at a gap of 0.01%, or of 0.05% on Breast Cancer. Otherwise it
    had five minutes.
- table: Seconds
  measure: seconds
  rows: [dataset, k]
