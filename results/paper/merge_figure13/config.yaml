description: 'Merge paper, Figure 13: PNN''s error on the Bavarian postal zones, merge
  by merge.'
runs:
- algorithm: pnn
  dataset: bavaria2
  scale: minmax
  k: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 24,
    26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 70, 80]
  params: {}
report:
- {figure: Figure 13. PNN's sum of squares against k, measure: objective, log: y,
  note: 'The last merges cost by far the most, which is why a bound on the early ones
    cuts little.'}
