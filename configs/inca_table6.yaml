description: "INCA paper, Table 6: X-means beside INCA."
paper: inca
metric: [l1, linf]
runs:
  # The first reading fits the paper's values best. The second is our default.
  - &fitting {algorithm: xmeans, params: {center: mean, start: k}, repeats: 100, dataset: &small [bavaria1, bavaria2, iris], k: &small_ks [2, 3, 4, 5, 6, 7, 8, 9, 10]}
  - {<<: *fitting, dataset: breast_cancer, k: &ks [2, 3, 5, 7, 10, 12, 15, 18, 20]}
  - {algorithm: xmeans, repeats: 100, dataset: *small, k: *small_ks}
  - {algorithm: xmeans, repeats: 100, dataset: breast_cancer, k: *ks}
  - {algorithm: inca, params: &paper {solver: dgm, max_starts: 0}, dataset: *small, k: *small_ks}
  - {algorithm: inca, params: *paper, dataset: breast_cancer, k: *ks}
quick:
  k: [2, 3, 5]
report:
  - claim: INCA beats X-means
    place: Section 7.5
    id: xmeans
    <<: &beats
      test: lower
      measure: objective
      statistic: min
      subject: {algorithm: inca}
      within: [dataset, metric, k]
      tolerance: 0.0001
      needs_full_run: true
    against: {center: mean}
    order: 7
    note: >-
      The paper names neither the centres of its X-means nor how it was held to each k. We take means,
      and start from k random points; both were chosen for fit. X-means has the best of 100 runs, where
      the paper gave it three times INCA's time.
  - claim: Against our stronger X-means, which grows from one cluster and has the best centres for each metric
    remark_on: xmeans
    <<: *beats
    against: {center: exact}
    expected: partly
  - table: Table 6. The errors of X-means and INCA
    measure: objective
    above: published/inca_tables2-5.csv
    statistic: median
    where: {center: [null, mean]}
    rows: [dataset, k]
    columns: [metric, algorithm]
    published: published/inca_table6.csv
    published_column: error_percent
    compare: spread
    rivals: xmeans
    known_differences: differences/inca_table6.csv
    reason: the paper's X-means is often weaker than ours
    order: 6
    note: >-
      An error is the percent above the value in the paper's Table 2. INCA is the paper's, with no cap
      on its starts. X-means has means as centres, starts from k random points, and is shown by its
      median run.
  - table: The errors of our stronger X-means, at its best of 100 runs
    measure: objective
    above: published/inca_tables2-5.csv
    statistic: min
    where: {center: exact}
    rows: [dataset, k]
    columns: metric
