description: 'DLS paper, Table 3: dynamic local search, stopped by the static 50-50
  ratio.'
paper: dls
runs:
- algorithm: dls
  criterion: f-test
  dataset: [a1, a2, a3]
  k: 2..75
  repeats: 100
  params:
    stop: static
    min_iterations: 400
    threshold: 1e-5
    check_every: 400
    alpha: [2.0, 2.5, 3.0]
report:
- {table: 'Table 3, success. How often DLS finds the correct clustering when the 50-50
    ratio stops it', rows: dataset, columns: alpha, published: references/dls_table3.csv,
  published_column: success_percent, reason: the stopping rule is tested every 400
    trials, order: 6}
- {table: 'Table 3, trials. The mean number before it stops', measure: iterations_done,
  rows: dataset, columns: alpha, published: references/dls_table3.csv, compare: tolerance,
  tolerance: 0.2, reason: the stopping rule is tested every 400 trials, order: 6,
  note: The paper does not say how often the ratio is tested. Every 400 trials was
    chosen for fit.}
