description: 'INCA paper, section 7.6: are outliers kept apart? The data is generated
  to its description.'
paper: inca
runs:
- algorithm: inca
  dataset: outliers
  metric: [l1, linf, sqeuclidean]
  k: [3, 4, 5, 6, 7]
  params: {solver: dgm, max_starts: 0}
  keep: centers
report:
- claim: INCA keeps outliers apart
  place: Section 7.6
  test: at-least
  measure: purity
  subject:
    metric: [l1, linf]
    k: 7
  value: 1
  reason: on a set made to the paper's description
  order: 8
- {table: 'Purity, with the nine outliers as a class of their own', measure: purity,
  rows: k, columns: metric, note: 'At 1, no cluster mixes outliers with other points.
    The paper reports that at k=7.'}
- figure: Figure 6. Seven clusters on the set with outliers
  kind: regions
  order: 8
  where: {k: 7}
  panels: metric
