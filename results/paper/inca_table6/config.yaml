description: 'INCA paper, Table 6: X-means beside INCA.'
paper: inca
runs:
- metric: [l1, linf]
  algorithm: xmeans
  params: {center: mean, start: k}
  repeats: 100
  dataset: [bavaria1, bavaria2, iris]
  k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
- metric: [l1, linf]
  algorithm: xmeans
  params: {center: mean, start: k}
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
  against: {center: mean}
  order: 7
  note: The paper names neither the centres of its X-means nor how it was held to
    each k. We take means, and start from k random points; both were chosen for fit.
    X-means has the best of 100 runs, where the paper gave it three times INCA's time.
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
  measure: objective
  above: references/inca_tables2-5.csv
  statistic: median
  where:
    center: [null, mean]
  rows: [dataset, k]
  columns: [metric, algorithm]
  published: references/inca_table6.csv
  published_column: error_percent
  compare: spread
  rivals: xmeans
  known_differences: references/1-inca_table6.csv
  reason: the paper's X-means is often weaker than ours
  order: 6
  note: An error is the percent above the value in the paper's Table 2. INCA is the
    paper's, with no cap on its starts. X-means has means as centres, starts from
    k random points, and is shown by its median run.
- table: The errors of our stronger X-means, at its best of 100 runs
  measure: objective
  above: references/inca_tables2-5.csv
  statistic: min
  where: {center: exact}
  rows: [dataset, k]
  columns: metric
