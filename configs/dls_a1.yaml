description: Dynamic local search on A1, beside the A1 rows of the DLS paper's Table 2.
algorithm: dls
criterion: f-test
dataset: a1
stand_ins: true # so that it runs without a network, though it then compares nothing
k: 2..75
repeats: 100
seed: 0
params:
  iterations: [1000, 2000]
  alpha: [1.0, 1.5, 2.0, 2.5, 3.0]
quick:
  repeats: 10
report:
  - table: Table 2, A1. Success of dynamic local search
    rows: [dataset, iterations]
    columns: alpha
    where: {dataset: a1}
    published: published/dls_table2.csv
    published_column: success_percent
  - table: Every cluster located
    measure: located
    rows: [dataset, iterations]
    columns: alpha
  - table: MSE
    kind: summary
    rows: [dataset, iterations, alpha]
