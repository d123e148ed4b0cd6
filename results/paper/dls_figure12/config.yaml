description: 'DLS paper, Figure 12: success as the dimension grows from 2 to 15.'
runs:
- dataset: [d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15]
  repeats: 100
  algorithm: [dls, stepwise-gla, stepwise-lbgu]
  criterion: f-test
  k: 2..25
  params: {iterations: 1000}
- dataset: [d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15]
  repeats: 100
  algorithm: competitive-agglomeration
  k: 2..100
  params:
    threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
report:
- {figure: Figure 12. Success against the dimension, x: dataset, series: algorithm,
  best_over: threshold, note: 'This does not reproduce the paper, where DLS leads
    at every dimension. Each of these files has one stray point beside its nine clusters,
    and the F-test is lower with a tenth centre on it. So the better a method minimises
    the F-test, the more often it counts as wrong.'}
- {table: The figures behind Figure 12, rows: dataset, columns: algorithm, best_over: threshold}
- table: The mean number of clusters
  measure: k
  where:
    algorithm: [dls, stepwise-gla, stepwise-lbgu]
  rows: dataset
  columns: algorithm
