description: 'INCA paper, Table 6: X-means beside INCA.'
paper: inca
runs:
- metric: [l1, linf]
  algorithm: xmeans
  params:
    center: mean
    start: k
    scaled: [true, false]
  repeats: 100
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- metric: [l1, linf]
  algorithm: xmeans
  params:
    center: mean
    start: k
    scaled: [true, false]
  repeats: 100
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 100
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  params: {}
- metric: [l1, linf]
  algorithm: xmeans
  repeats: 100
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  params: {}
- metric: [l1, linf]
  algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- metric: [l1, linf]
  algorithm: inca
  params: {solver: dgm, max_starts: 0}
  dataset: breast_cancer
  k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
report:
- test: lower
  measure: objective
  statistic: min
  subject: {algorithm: inca}
  within: [dataset, metric, k]
  tolerance: 0.0001
  needs_full_run: true
  claim: INCA beats X-means
  place: Section 7.5
  id: xmeans
  against: {center: mean, scaled: true}
  order: 7
  note: The paper does not say how its X-means ran. We take means as centres, start
    from k random points, and search on columns scaled to [0, 1]; all three are our
    reading, chosen for fit. X-means has the best of 100 runs, where the paper gave
    it three times INCA's time.
- test: lower
  measure: objective
  statistic: min
  subject: {algorithm: inca}
  within: [dataset, metric, k]
  tolerance: 0.0001
  needs_full_run: true
  claim: Against that X-means on the raw columns
  remark_on: xmeans
  against: {center: mean, scaled: false}
- test: lower
  measure: objective
  statistic: min
  subject: {algorithm: inca}
  within: [dataset, metric, k]
  tolerance: 0.0001
  needs_full_run: true
  claim: Against our stronger X-means, which grows from one cluster and has the best
    centres for each metric
  remark_on: xmeans
  against: {center: exact}
  expected: partly
- table: Table 6. The errors of X-means and INCA
  id: table6
  measure: objective
  above: references/inca_tables2-5.csv
  statistic: median
  where:
    scaled: [null, true]
  rows: [dataset, k]
  columns: [metric, algorithm]
  published: references/inca_table6.csv
  published_column: error_percent
  compare: spread
  rivals: xmeans
  known_differences: references/2-inca_table6.csv
  reason: we take its X-means to run on scaled columns
  order: 6
  note: 'An error is the percent above the value in the paper''s Table 2. INCA is
    the paper''s, with no cap on its starts. X-means is shown by its median run. It
    searches on columns scaled to [0, 1] and is scored on the raw ones, which is our
    reading: the paper does not state it.'
- table: Table 6, with X-means on the raw columns
  id: null
  measure: objective
  above: references/inca_tables2-5.csv
  statistic: median
  where: {center: mean, scaled: false}
  rows: [dataset, k]
  columns: metric
  published: references/inca_table6.csv
  published_column: error_percent
  compare: spread
  rivals: xmeans
  known_differences: references/2-inca_table6.csv
  reason: null
  order: null
  note: Only the scaling differs from the table above.
  remark_on: table6
- table: The errors of our stronger X-means, at its best of 100 runs
  measure: objective
  above: references/inca_tables2-5.csv
  statistic: min
  where: {center: exact}
  rows: [dataset, k]
  columns: metric
