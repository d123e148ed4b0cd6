description: The 40 instances of Sudoso and Aloise (2025), the strongest exact solver
  that we found.
paper: beyond
runs:
- algorithm: exact
  keep: centers
  anytime: true
  dataset: [pr299, fl417, ali535, gr666]
  k: [2, 4, 6, 8, 10]
  time_limit: 1m
  params: {}
- algorithm: exact
  keep: centers
  anytime: true
  dataset: u1060
  k: [10, 20, 30, 40, 50]
  time_limit: 5m
  params: {}
- algorithm: exact
  keep: centers
  anytime: true
  dataset: u2152
  k: [20, 30, 40, 50, 60]
  time_limit: 5m
  params: {}
- algorithm: exact
  keep: centers
  anytime: true
  dataset: fl3795
  k: [40, 50, 60, 70, 80]
  time_limit: 5m
  params: {}
- algorithm: exact
  keep: centers
  anytime: true
  dataset: rl5934
  k: [60, 70, 80, 90, 100]
  time_limit: 5m
  params: {gap: 5e-4}
report:
- table: Sudoso and Aloise's instances. Lower bounds on the sum of squares
  kind: lower-bounds
  rows: [dataset, k]
  order: 3
  note: On rl5934 a run stopped at a gap of 0.05%, or after five minutes.
- {figure: 'Seconds until the proof, or until the run was stopped', measure: seconds,
  series: dataset, log: y}
- table: Their gap before branching. Ours at the end, in percent
  measure: gap
  rows: [dataset, k]
  published: references/sudoso_aloise.csv
  published_column: root_gap_percent
  compare: none
  in_summary: false
  order: 4
- table: Their times, on other hardware. Seconds
  measure: seconds
  rows: [dataset, k]
  published: references/sudoso_aloise.csv
  compare: none
  in_summary: false
  order: 4
  note: Their times are from other hardware, with Gurobi, and include the full proof.
    Ours are to the gaps above.
