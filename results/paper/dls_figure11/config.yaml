description: 'DLS paper, Figure 11: the course of three searches on A1.'
paper: dls
runs:
- algorithm: dls
  criterion: f-test
  dataset: a1
  k: 2..75
  repeats: 100
  keep: trace
  params: {iterations: 1000}
report:
- {figure: Figure 11. The course of three searches, kind: trace, order: 5, note: The
    first three repeats.}
