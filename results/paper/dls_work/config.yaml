description: 'DLS paper, the headline: is DLS 30 times cheaper than brute force? Needs
  dls_table1.'
paper: dls
runs:
- algorithm: dls
  criterion: f-test
  dataset: [a1, a2, a3]
  k: 2..75
  repeats: 100
  params:
    alpha: 3.0
    iterations: [150, 200, 300, 400, 550, 750, 1000, 1400, 2000]
report:
- {claim: DLS is 30 times faster than brute force, test: work, include: dls_table1,
  value: 30, expected: partly, needs_full_run: true, order: 1}
- {table: The work for the same success rate, kind: work, include: dls_table1, note: 'Each
    row is a cell of Table 1 (brute force), beside the shortest DLS run (alpha=3)
    that succeeds at least as often. The paper claims a ratio of 30, counted in trials.'}
- {figure: Success of DLS against iterations, x: iterations, series: dataset, log: x}
