description: "DLS paper, Figure 12: success as the dimension grows from 2 to 15."
paper: dls
dataset: [d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15]
drop_isolated: [0, 1] # the files as they are, and without their one stray row
repeats: 100
runs:
  - algorithm: [dls, stepwise-gla, stepwise-lbgu]
    criterion: f-test
    k: 2..25
    params: {iterations: 1000}
  - algorithm: competitive-agglomeration
    k: 2..100
    params:
      threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
quick:
  repeats: 2
  dataset: [d2, d5, d9, d15]
report:
  - claim: "Figure 12: DLS is independent of the dimension"
    test: constant
    where: {drop_isolated: 0}
    subject: {algorithm: dls}
    expected: does not hold
    needs_full_run: true
    order: 4
  - claim: The same, without each file's stray row
    test: constant
    where: {drop_isolated: 1}
    subject: {algorithm: dls}
    show: drop_isolated
    order: 5
  - claim: "Figure 12: DLS beats every rival"
    test: higher
    subject: {algorithm: dls}
    against: {algorithm: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]}
    within: [dataset, drop_isolated]
    best_over: threshold
    show: drop_isolated
    expected: does not hold
    needs_full_run: true
    order: 6
  - figure: Figure 12. Success against the dimension
    x: dataset
    series: algorithm
    panels: drop_isolated
    best_over: threshold
    note: >-
      Each file has one stray row beside its nine clusters, and the F-test is lower with a tenth
      centre on it. So on the files as they are (drop_isolated=0), the better a method minimises the
      F-test, the more often it counts as wrong. In the paper DLS leads at every dimension.
  - table: The figures behind Figure 12
    rows: [drop_isolated, dataset]
    columns: algorithm
    best_over: threshold
  - table: The mean number of clusters
    measure: k
    where: {algorithm: [dls, stepwise-gla, stepwise-lbgu]}
    rows: [drop_isolated, dataset]
    columns: algorithm
