description: 'DP paper: how often the best clustering into intervals is the best of
  all.'
paper: convex
runs:
- algorithm: [convex-dp, jensen-dp]
  metric: precomputed
  dataset: [pyramidal, non_pyramidal]
  criterion: [SM, MM, SR, MR, SS, MS, SSbar, MSbar]
  sample: 12
  resample: true
  repeats: 100
  k: 3
  params: {}
- algorithm: [convex-dp, jensen-dp]
  metric: precomputed
  dataset: theorem2
  criterion: [SS, MS]
  k: 2
  params: {}
report:
- claim: On pyramidal data, intervals are optimal for diameters
  place: Theorem 1
  test: at-least
  measure: matches_best
  within: [dataset, criterion]
  subject:
    algorithm: convex-dp
    dataset: pyramidal
    criterion: [SM, MM]
  value: 100
  order: 1
  note: Trials can refute a theorem, but not prove it.
- claim: For sums over pairs, intervals can cost more
  place: Theorem 2
  test: higher
  measure: objective
  where: {dataset: theorem2}
  subject: {algorithm: convex-dp}
  within: criterion
  cases: criteria
  order: 2
- claim: For sums to a representative, intervals are optimal
  place: Theorem 3
  test: at-least
  measure: matches_best
  within: [dataset, criterion]
  subject: {algorithm: convex-dp, dataset: pyramidal, criterion: SR}
  value: 100
  order: 3
- table: Theorems 1 and 3. The convex optimum equals Jensen's
  measure: matches_best
  within: [dataset, criterion]
  where:
    algorithm: convex-dp
    dataset: [pyramidal, non_pyramidal]
  rows: criterion
  columns: dataset
  published: references/convex_theorems.csv
  published_column: percent
  compare: digits
  in_summary: false
  order: 1
  note: Each instance is 12 seeded units of 24, in 3 clusters. The theorems promise
    100 in three cells.
- table: Theorem 2. Its counterexample, with a=1, b=3 and n=8
  measure: objective
  where: {dataset: theorem2}
  rows: criterion
  columns: algorithm
  published: references/convex_theorem2.csv
  in_summary: false
  order: 2
  note: The published values follow from the formulas in the theorem's proof.
