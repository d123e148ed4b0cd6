description: "Merge paper, Table 3: subsets of an S set in 15 clusters, with their proven optima."
paper: merge
dataset: s3 # the paper does not say which; this one was chosen because it fits
sample: [30, 40, 50, 60, 70, 80, 90, 100]
resample: true
repeats: 100
k: 15
runs:
  - {algorithm: [random, kmeans, pnn, piecewise, lookahead, gais], params: {depth: 2}}
  - {algorithm: exact, repeats: 20}
  - {algorithm: pnn, dataset: [s1, s2, s4]}
quick:
  sample: [30, 40, 50, 60] # with all the repeats, as a spread needs them
report:
  - claim: Looking ahead can improve on PNN
    place: Section 6
    id: ahead
    test: sometimes-lower
    measure: distortion
    subject: {algorithm: [piecewise, lookahead]}
    against: {algorithm: pnn}
    within: [dataset, sample]
    cases: runs
    order: 5
    note: >-
      The paper finds a marginal gain in two of Table 3's eight cases. We ran both variants, with
      Z=2, on 800 subsets of those sizes.
  - claim: GAIS beats the polynomial variants
    place: Section 6
    id: gais
    test: lower
    measure: distortion
    subject: {algorithm: gais}
    against: {algorithm: [piecewise, lookahead]}
    within: [dataset, sample]
    cases: sizes
    order: 6
    note: Each size has the mean of 100 subsets.
  - claim: GAIS is very close to the optimum
    place: Section 6
    test: near
    measure: objective
    subject: {algorithm: gais}
    against: {algorithm: exact}
    within: [dataset, sample]
    tolerance: 0.01
    cases: sizes
    order: 7
    note: The paper only expects this. We proved the optimum of 20 subsets of each size.
  - table: Table 3. The errors on subsets of an S set, each published value against 100 subsets
    measure: distortion
    where: {dataset: s3}
    rows: [algorithm, depth]
    columns: sample
    published: published/merge_table3.csv
    published_column: mse
    compare: spread
    rivals: [random, kmeans, pnn]
    reason: we chose the set for fit
    order: 3
    note: >-
      The paper names neither its S set nor its subsets. We chose s3 because it fits best (see the
      next table), so agreement shows only that the published values are plausible. exact has the
      first 20 subsets.
  - table: PNN on each S set. The paper has 0.396 at 30 points, 1.181 at 60 and 1.373 at 100
    measure: distortion
    factor: 1e-9
    unit: "1e9"
    where: {algorithm: pnn}
    rows: dataset
    columns: sample
  - table: The optimum is proven
    measure: optimal
    where: {algorithm: exact}
    rows: algorithm
    columns: sample
