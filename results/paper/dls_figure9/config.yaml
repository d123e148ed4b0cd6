description: 'DLS paper, Figure 9: the criterion of the best solution for each k.'
paper: dls
runs:
- algorithm: brute-force
  repeats: 100
  keep: criterion_by_k
  params: {iterations: 100}
  dataset: [a1, a2, a3]
  criterion: f-test
  k: 2..75
- algorithm: brute-force
  repeats: 100
  keep: criterion_by_k
  params: {iterations: 100}
  dataset: [s1, s2, s4]
  criterion: dbi
  k: 2..25
report:
- {figure: Figure 9. The criterion against k, kind: criterion, panels: dataset, log: y,
  order: 2, note: 'The lowest value among all repeats, each of 100 swaps for every
    k.'}
