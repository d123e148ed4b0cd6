description: 'Merge paper, Figures 9-11: the cost of the optimal searches on blocks
  of Bridge.'
paper: merge
runs:
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 2
  sample: [4, 6, 8, 10, 12, 14, 16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 2
  sample: [4, 6, 8, 10, 12, 14, 16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 9
  sample: [10, 11, 12, 13, 14, 15]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 9
  sample: [10, 11, 12, 13, 14, 15]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [simple, strong]
  k: [5, 9]
  sample: [16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params: {bound: partial}
  k: [5, 9]
  sample: [16, 18, 20]
report:
- claim: Merge beats partition search in time at k=5 and 9, n=16 to 20
  test: lower
  measure: seconds
  where:
    k: [5, 9]
    sample: [16, 18, 20]
  subject: {algorithm: merge-bb, bound: simple}
  against: {algorithm: partition-bb, bound: partial}
  within: [k, sample]
  expected: does not hold
  needs_full_run: true
  order: 1
- claim: The same, with the inexact bound
  test: lower
  measure: seconds
  where:
    k: [5, 9]
    sample: [16, 18, 20]
  subject: {algorithm: merge-bb, bound: strong}
  against: {algorithm: partition-bb, bound: partial}
  within: [k, sample]
  expected: holds
  needs_full_run: true
  order: 2
  show: bound
- claim: Partition search wins at k=2
  test: lower
  measure: seconds
  where:
    k: 2
    sample: [16, 18, 20]
  subject: {algorithm: partition-bb, bound: partial}
  against: {algorithm: merge-bb, bound: simple}
  within: [k, sample]
  expected: holds
  needs_full_run: true
  order: 3
- figure: Figures 9-11. Time against the number of points
  measure: seconds
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
  note: Means over three subsets. Below a millisecond, setting up takes most of the
    time.
- figure: Nodes visited
  measure: nodes
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
