description: "INCA paper, Tables 2-5 and Figures 2 and 5, with the paper's discrete gradient method."
paper: inca
algorithm: inca
metric: [l1, sqeuclidean, linf]
params:
  solver: dgm
runs:
  - dataset: [bavaria1, bavaria2, iris]
    k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  - dataset: [breast_cancer, u1060, segmentation]
    k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  - dataset: [pcb3038, page_blocks, d15112, eeg, kegg, pla85900]
    k: [2, 3, 5, 10, 15, 20, 25]
optional: kegg
quick:
  dataset: [bavaria1, bavaria2, iris, breast_cancer, u1060, pcb3038]
report:
  - claim: INCA finds global or near global solutions
    place: Section 8
    id: near
    <<: &near
      test: near
      measure: objective
      include: inca_best
      within: [dataset, metric, k]
      tolerance: 0.01
      expected: partly
      needs_full_run: true
    order: 1
    note: >-
      We take "near" as within 1% of the best that we know. Here and in the next five claims, our
      INCA keeps at most 30 starting points for each k, where the paper's keeps all.
  - claim: The paper's own values
    remark_on: near
    <<: *near
    of_published: true
    published: &paper published/inca_tables2-5.csv
  - claim: INCA is fastest under squared distance
    place: Section 7.2
    id: fastest
    <<: &fastest
      test: lower
      measure: seconds
      subject: {metric: sqeuclidean}
      within: dataset
      mean_over: k
      cases: sets
      needs_full_run: true
    order: 2
  - &own_times
    claim: In the paper's own Tables 4 and 5
    remark_on: fastest
    <<: *fastest
    of_published: true
    published: *paper
    published_column: cpu_seconds
  - claim: It computes the fewest distances under that metric too
    place: Section 7.2
    <<: *fastest
    measure: distance_evaluations
    order: 3
  - claim: INCA is slowest under L∞
    place: Section 7.2
    id: slowest
    <<: &slowest
      <<: *fastest
      test: higher
      # The paper makes an exception of bavaria1 and u1060.
      where: {dataset: [bavaria2, iris, breast_cancer, segmentation, pcb3038, page_blocks, d15112, eeg, kegg, pla85900]}
      subject: {metric: linf}
    expected: not comparable
    if_not: not comparable
    reason: we timed another program; the paper's own times bear it out
    order: 4
  - <<: [*slowest, *own_times]
    remark_on: slowest
    expected: partly
    reason: its exception is TSPLIB3038, where its text names TSPLIB1060
  - claim: Attributes cost more time than points
    place: Section 7.2
    id: attributes
    <<: &wider
      test: higher
      measure: seconds
      subject: {dataset: [segmentation, eeg, kegg]}
      pairs: {segmentation: pcb3038, eeg: d15112, kegg: pla85900}
      within: metric
      mean_over: k
      cases: pairs
      needs_full_run: true
    order: 5
    note: >-
      This is the paper's own test: of two sets, the one with more attributes takes longer, though it
      has fewer points. Each pair of sets counts once for each metric.
  - <<: [*wider, *own_times]
    remark_on: attributes
    expected: partly
  - claim: L1 has the best purity on Image Segmentation and Page Blocks
    place: Section 7.4
    test: higher
    measure: purity
    where: {dataset: [segmentation, page_blocks]}
    subject: {metric: l1}
    within: dataset
    mean_over: k
    tolerance: 0.005
    cases: sets
    expected: partly
    reason: a lead under 0.005 is too little to call
    order: 6
  - table: Tables 2-3. The values of the cluster function
    id: objectives
    measure: objective
    rows: [dataset, k]
    columns: metric
    published: *paper
    known_differences: differences/inca_tables_dgm.csv
    reason: some of the worse are unexplained
    order: 1
    note: Our INCA keeps at most 30 starting points for each k, where the paper's keeps all.
  - table: Tables 4-5. CPU seconds, from k=1 on
    measure: seconds
    rows: [dataset, k]
    columns: metric
    published: *paper
    published_column: cpu_seconds
    compare: none
    in_summary: false
    order: 2
    note: The paper's times are from a 2.9 GHz Core i5-3470S.
  - figure: Figure 2. Distance evaluations against the number of clusters
    measure: distance_evaluations
    series: metric
    panels: dataset
    log: y
    order: 3
  - figure: Figure 5. Purity against the number of clusters
    measure: purity
    series: metric
    panels: dataset
    order: 5
