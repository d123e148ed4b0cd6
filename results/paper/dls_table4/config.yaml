description: 'DLS paper, Table 4: dynamic local search beside its rivals.'
paper: dls
runs:
- repeats: 100
  algorithm: [dls, stepwise-gla, stepwise-lbgu]
  criterion: [f-test, dbi]
  dataset: [s1, s2, s3, s4]
  k: 2..25
  params: {iterations: 2000}
- repeats: 100
  algorithm: [dls, stepwise-gla, stepwise-lbgu]
  criterion: [f-test, dbi]
  dataset: [a1, a2, a3]
  k: 2..75
  params: {iterations: 2000}
- repeats: 100
  algorithm: competitive-agglomeration
  dataset: [s1, s2, s3, s4, a1, a2, a3]
  k: 2..100
  params:
    threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
report:
- claim: With the F-test, DLS finds the true k of the A and S sets
  test: at-least
  subject: {algorithm: dls, criterion: f-test}
  value: 90
  order: 2
- claim: DLS beats its rivals on the A and S sets
  test: higher
  subject: {algorithm: dls, criterion: f-test}
  against:
    criterion: [f-test, null]
  within: dataset
  best_over: threshold
  each_rival: true
  expected: partly
  needs_full_run: true
  order: 3
- table: Table 4. Success of DLS and its rivals
  rows: dataset
  columns: [criterion, algorithm]
  best_over: threshold
  published: references/dls_table4.csv
  published_column: success_percent
  rivals: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]
  order: 4
  known_differences: references/1-dls_table4.csv
  note: The paper gives no range or iterations here. We use 2..25 on the S sets, 2..75
    on the A sets, and 2000 iterations. Competitive agglomeration is shown at its
    best threshold for each set.
- table: Competitive agglomeration, the mean number of clusters
  measure: k
  where: {algorithm: competitive-agglomeration}
  rows: dataset
  columns: threshold
