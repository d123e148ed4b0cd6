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
  - claim: INCA is near the best known
    test: near
    measure: objective
    include: inca_best
    within: [dataset, metric, k]
    tolerance: 0.01
    show: max_starts
    expected: partly
    needs_full_run: true
    order: 1
  - claim: INCA is slowest under L∞
    test: higher
    measure: seconds
    # The paper makes an exception of bavaria1 and u1060.
    where: {dataset: [bavaria2, iris, breast_cancer, segmentation, pcb3038, page_blocks, d15112, eeg, kegg, pla85900]}
    subject: {metric: linf}
    within: dataset
    mean_over: k
    show: max_starts
    expected: does not hold
    needs_full_run: true
    order: 2
  - claim: L1 has the best purity on segmentation and page_blocks
    test: higher
    measure: purity
    where: {dataset: [segmentation, page_blocks]}
    subject: {metric: l1}
    within: dataset
    mean_over: k
    show: max_starts
    order: 3
  - table: Tables 2-3. The sum of distances
    measure: objective
    rows: [dataset, k]
    columns: metric
    published: published/inca_tables2-5.csv
    known_differences: differences/inca_tables_dgm.csv
    show: [solver, max_starts]
    order: 1
  - table: Tables 4-5. CPU seconds, from k=1 on
    measure: seconds
    rows: [dataset, k]
    columns: metric
    published: published/inca_tables2-5.csv
    published_column: cpu_seconds
    compare: none
    order: 3
    note: The paper's times are from a 2.9 GHz Core i5-3470S.
  - figure: Figure 2. Distance evaluations against k
    measure: distance_evaluations
    series: metric
    panels: dataset
    log: y
  - figure: Figure 5. Purity against k
    measure: purity
    series: metric
    panels: dataset
