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
    eta: [6, 2.5]
    threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
report:
- claim: With the F-test, DLS finds the true k of the A and S sets
  place: Section 4.3
  test: at-least
  subject: {algorithm: dls, criterion: f-test}
  value: 90
  order: 3
- claim: DLS beats stepwise GLA and competitive agglomeration
  place: Section 4.3
  id: rivals
  test: higher
  subject: {algorithm: dls, criterion: f-test}
  against:
    algorithm: [stepwise-gla, competitive-agglomeration]
    criterion: [f-test, null]
    eta: [null, 6]
  within: dataset
  best_over: threshold
  each_rival: true
  needs_full_run: true
  order: 4
  note: The paper gives no strength for the competition. Ours, eta=6, was chosen because
    it behaves as the paper describes.
- claim: Against competitive agglomeration at our default strength, eta=2.5
  place: null
  id: null
  test: higher
  subject: {algorithm: dls, criterion: f-test}
  against: {eta: 2.5}
  within: dataset
  best_over: threshold
  each_rival: true
  needs_full_run: true
  order: 4
  note: null
  remark_on: rivals
- claim: DLS beats stepwise LBG-U
  place: Sections 4.3 and 5
  test: higher
  subject: {algorithm: dls, criterion: f-test}
  against: {algorithm: stepwise-lbgu, criterion: f-test}
  within: dataset
  cases: sets
  expected: not reproduced
  if_not: not reproduced
  reason: why ours is far stronger than the paper's is unexplained
  needs_full_run: true
  order: 5
  note: The paper's finds the true k in 2 to 94% of runs. The report that defines
    the stepwise method was not at hand.
- claim: DBI does worse than the F-test
  place: Section 4.3
  test: lower
  subject: {criterion: dbi}
  against: {criterion: f-test}
  within: algorithm
  mean_over: [dataset, k]
  cases: methods
  expected: partly
  reason: our stepwise GLA fails with both
  needs_full_run: true
  order: 6
- table: Table 4. How often DLS and its rivals find the correct clustering
  where:
    eta: [null, 6]
  rows: dataset
  columns: [criterion, algorithm]
  best_over: threshold
  published: references/dls_table4.csv
  published_column: success_percent
  rivals: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]
  known_differences: references/1-dls_table4.csv
  reason: all that differ are our rivals
  order: 7
  note: The paper gives no range or trials here. We use 2..25 on the S sets, 2..75
    on the A sets, and 2000 trials. Competitive agglomeration is shown at its best
    threshold for each set, with eta=6, which was chosen for fit.
- table: Competitive agglomeration, the mean number of clusters
  measure: k
  where: {algorithm: competitive-agglomeration}
  rows: [eta, dataset]
  columns: threshold
