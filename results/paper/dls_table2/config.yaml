description: 'DLS paper, Table 2: dynamic local search with a fixed number of iterations.'
paper: dls
runs:
- algorithm: dls
  criterion: f-test
  dataset: [a1, a2, a3]
  k: 2..75
  repeats: 100
  params:
    iterations: [1000, 2000]
    alpha: [1.0, 1.5, 2.0, 2.5, 3.0]
report:
- table: Table 2. Success of dynamic local search
  rows: [iterations, dataset]
  columns: alpha
  published: references/dls_table2.csv
  published_column: success_percent
  order: 2
- table: Every cluster located
  measure: located
  rows: [iterations, dataset]
  columns: alpha
