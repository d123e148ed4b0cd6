description: "DLS paper, Table 2: dynamic local search with a fixed number of iterations."
paper: dls
algorithm: dls
criterion: f-test
dataset: [a1, a2, a3]
k: 2..75
repeats: 100
params:
  iterations: [1000, 2000]
  alpha: [1.0, 1.5, 2.0, 2.5, 3.0]
quick:
  repeats: 10
report:
  - claim: With α = 3 and 2000 trials, DLS always finds the true k of the A sets
    place: Section 4.1
    test: at-least
    subject: {alpha: 3.0, iterations: 2000}
    value: 99
    note: The paper has 100%, which a hundred runs cannot tell from 99%.
    cases: sets
    needs_full_run: true
    in_summary: false
    order: 2
  - table: Table 2. How often DLS finds the correct clustering
    rows: [iterations, dataset]
    columns: alpha
    published: published/dls_table2.csv
    published_column: success_percent
    order: 4
  - table: Every cluster located
    measure: located
    rows: [iterations, dataset]
    columns: alpha
