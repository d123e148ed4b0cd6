description: 'DLS paper, Figure 7: how many clusters one operation adds or removes.'
paper: dls
runs:
- algorithm: dls
  criterion: f-test
  dataset: a2
  k: 2..75
  repeats: 100
  params:
    iterations: 1000
    alpha: [1.0, 1.5, 2.0, 2.5, 3.0]
report:
- {figure: 'Figure 7. The size of a change, by equation 3', kind: change-size, order: 1}
- {figure: What smaller changes do for success on A2, x: alpha}
