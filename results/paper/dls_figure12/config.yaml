description: 'DLS paper, Figure 12: success as the dimension grows from 2 to 15.'
paper: dls
runs:
- dataset: [d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15]
  drop_isolated: [0, 1]
  repeats: 100
  algorithm: [dls, stepwise-gla, stepwise-lbgu]
  criterion: f-test
  k: 2..25
  params: {iterations: 1000}
- dataset: [d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15]
  drop_isolated: [0, 1]
  repeats: 100
  algorithm: competitive-agglomeration
  k: 2..100
  params:
    eta: 6
    threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
report:
- claim: DLS succeeds equally in any dimension
  place: Section 4.3
  id: dimension
  test: constant
  where: {drop_isolated: 1}
  subject: {algorithm: dls}
  reason: without each file's one stray row
  needs_full_run: true
  order: 7
  note: Each file has one row more than its nine equal clusters, far from them all
    and zero in all columns but at most the first. We take it for damage to the file.
- claim: On the files as served
  place: null
  id: null
  test: constant
  where: {drop_isolated: 0}
  subject: {algorithm: dls}
  reason: only the stray row differs
  needs_full_run: true
  order: 7
  note: null
  remark_on: dimension
  expected: not reproduced
  if_not: not reproduced
- claim: DLS leads on the D sets
  place: Section 4.3
  id: leads
  test: higher
  where: {drop_isolated: 1}
  subject: {algorithm: dls}
  against:
    algorithm: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]
  within: dataset
  best_over: threshold
  cases: sets
  expected: not reproduced
  if_not: not reproduced
  reason: without the stray row, our stepwise LBG-U is always right too
  needs_full_run: true
  order: 8
- claim: On the files as served
  place: null
  id: null
  test: higher
  where: {drop_isolated: 0}
  subject: {algorithm: dls}
  against:
    algorithm: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]
  within: dataset
  best_over: threshold
  cases: sets
  expected: not reproduced
  if_not: not reproduced
  reason: only the stray row differs
  needs_full_run: true
  order: 8
  remark_on: leads
- {figure: 'Figure 12. How often the correct clustering is found, against the dimension',
  order: 8, x: dataset, series: algorithm, panels: drop_isolated, best_over: threshold,
  note: 'The paper is judged without each file''s stray row (drop_isolated=1), and
    the files as served stand beside that. In the paper DLS leads at every dimension.'}
- table: The figures behind Figure 12
  rows: [drop_isolated, dataset]
  columns: algorithm
  best_over: threshold
- table: The mean number of clusters
  measure: k
  where:
    algorithm: [dls, stepwise-gla, stepwise-lbgu]
  rows: [drop_isolated, dataset]
  columns: algorithm
