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
      eta: 6 # chosen for fit with Table 4; the paper gives none
      threshold: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
quick:
  repeats: 2
  dataset: [d2, d5, d9, d15]
report:
  - &constant
    claim: DLS succeeds equally in any dimension
    place: Section 4.3
    id: dimension
    test: constant
    where: {drop_isolated: 1}
    subject: {algorithm: dls}
    reason: without each file's one stray row
    needs_full_run: true
    order: 7
    note: >-
      Each file has one row more than its nine equal clusters, far from them all and zero in all
      columns but at most the first. We take it for damage to the file.
  - <<: *constant
    claim: On the files as served
    place: null
    id: null
    remark_on: dimension
    where: {drop_isolated: 0}
    expected: not reproduced
    if_not: not reproduced
    reason: only the stray row differs
    note: null
  - &leads
    claim: DLS leads on the D sets
    place: Section 4.3
    id: leads
    test: higher
    where: {drop_isolated: 1}
    subject: {algorithm: dls}
    against: {algorithm: [stepwise-gla, stepwise-lbgu, competitive-agglomeration]}
    within: dataset
    best_over: threshold
    cases: sets
    expected: not reproduced
    if_not: not reproduced
    reason: without the stray row, our stepwise LBG-U is always right too
    needs_full_run: true
    order: 8
  - <<: *leads
    claim: On the files as served
    place: null
    id: null
    remark_on: leads
    where: {drop_isolated: 0}
    reason: only the stray row differs
  - figure: Figure 12. How often the correct clustering is found, against the dimension
    order: 8
    x: dataset
    series: algorithm
    panels: drop_isolated
    best_over: threshold
    note: >-
      The paper is judged without each file's stray row (drop_isolated=1), and the files as served
      stand beside that. In the paper DLS leads at every dimension.
  - table: The figures behind Figure 12
    rows: [drop_isolated, dataset]
    columns: algorithm
    best_over: threshold
  - table: The mean number of clusters
    measure: k
    where: {algorithm: [dls, stepwise-gla, stepwise-lbgu]}
    rows: [drop_isolated, dataset]
    columns: algorithm
