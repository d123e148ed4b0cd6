description: 'Merge paper, Figures 9-11: the cost of the optimal searches on blocks
  of Bridge.'
paper: merge
runs:
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: merge-bb
  params:
    bound: [simple, strong]
  k: 2
  sample: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: merge-bb
  params:
    bound: [simple, strong]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: merge-bb
  params:
    bound: [simple, strong]
  k: 9
  sample: [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: partition-bb
  params:
    bound: partial
    start: [none, pnn]
  k: 2
  sample: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: partition-bb
  params:
    bound: partial
    start: [none, pnn]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 20
  algorithm: partition-bb
  params:
    bound: partial
    start: [none, pnn]
  k: 9
  sample: [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: [merge-bb, partition-bb]
  params: {bound: none, start: none}
  k: 2
  sample: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: [merge-bb, partition-bb]
  params: {bound: none, start: none}
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: [merge-bb, partition-bb]
  params: {bound: none, start: none}
  k: 9
  sample: [10, 11, 12, 13, 14, 15]
report:
- claim: The plain tree of merges is as redundant as the paper counts
  place: Section 4.1, equations 6 to 8
  test: merge-counts
  measure: iterations_done
  subject: {algorithm: merge-bb, bound: none}
  cases: sizes
  order: 1
- claim: Bounding beats full search at k=5 and 9
  place: Section 6
  test: lower
  measure: nodes
  statistic: median
  where:
    k: [5, 9]
    start: [null, none]
  subject:
    bound: [simple, partial]
  against: {bound: none}
  within: [algorithm, k, sample]
  needs_full_run: true
  order: 2
  note: We count the nodes visited, at the sizes for which a full search ends in seconds.
- test: lower
  statistic: median
  where:
    k: [5, 9]
  subject: {algorithm: merge-bb, bound: simple}
  against: {bound: partial, start: none}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: Merging is faster than partition search at k=5 and 9
  place: Sections 6 and 7
  id: merging
  measure: seconds
  expected: not reproduced
  if_not: not reproduced
  reason: our programs' times; only the bound that the paper disowns gives its order
  order: 3
  note: 'Each size has the median of 20 subsets. The paper gives PNN''s clustering
    as a start only to its own search, and so do we. Our merge search also has a cut
    that the paper''s lacks: it starts no cluster from a point whose cheapest merge
    already costs too much.'
- test: lower
  statistic: median
  where:
    k: [5, 9]
  subject: {algorithm: merge-bb, bound: simple}
  against: {bound: partial, start: none}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: By the nodes visited
  remark_on: merging
  measure: nodes
  expected: partly
  reason: at the smaller sizes
- test: lower
  statistic: median
  where:
    k: [5, 9]
  subject: {algorithm: merge-bb, bound: strong}
  against: {bound: partial, start: none}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: By nodes, with the stronger bound, which the paper disowns as it can cut
    off the optimum
  remark_on: merging
  measure: nodes
- test: lower
  statistic: median
  where:
    k: [5, 9]
  subject: {algorithm: merge-bb, bound: strong}
  against: {bound: partial, start: none}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: By time, with that bound
  remark_on: merging
  measure: seconds
  expected: partly
- test: lower
  statistic: median
  where:
    k: [5, 9]
  subject: {algorithm: merge-bb, bound: simple}
  against: {bound: partial, start: pnn}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: By nodes, when partition search starts from PNN's clustering too
  remark_on: merging
  measure: nodes
  expected: does not hold
- test: lower
  statistic: median
  where: {k: 2}
  subject: {bound: partial, start: none}
  against: {bound: simple}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: Partition search is faster at k=2
  place: Sections 6 and 7
  id: partition
  measure: seconds
  order: 4
- test: lower
  statistic: median
  where: {k: 2}
  subject: {bound: partial, start: none}
  against: {bound: simple}
  within: [k, sample]
  cases: sizes
  needs_full_run: true
  claim: By the nodes visited
  remark_on: partition
  measure: nodes
  expected: partly
  reason: at the larger sizes
- figure: Figures 9-11. Running time against the number of points, at k=2, 5 and 9
  measure: seconds
  statistic: median
  where:
    bound: [none, simple, partial]
    start: [null, none]
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
  order: 1
  note: Below a millisecond, setting up takes most of the time. Bound "none" is the
    full search.
- figure: Nodes visited
  measure: nodes
  statistic: median
  where:
    bound: [none, simple, partial]
    start: [null, none]
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
  order: null
  note: null
- table: How often the stronger bound finds the optimum
  measure: matches_best
  where: {bound: strong}
  within: [k, sample]
  rows: sample
  columns: k
  note: The paper rejects this bound, as it can cut off the optimum. It decides no
    verdict.
