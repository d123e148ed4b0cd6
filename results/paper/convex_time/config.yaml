description: 'DP paper: time against the number of units.'
paper: convex
runs:
- repeats: 3
  algorithm: convex-dp
  criterion: [SR, SS, MM]
  dataset: series
  k: 10
  sample: [250, 500, 1000, 2000, 4000, 8000, 16000]
  params: {}
- repeats: 3
  algorithm: convex-dp
  dataset: numbers
  k: 10
  sample: [1000, 4000, 16000, 62500, 250000, 1000000]
  params: {}
- repeats: 3
  algorithm: jensen-dp
  dataset: series
  k: 4
  sample: [12, 14, 16, 18, 20]
  params: {}
report:
- claim: Time over intervals is at most cubic
  place: Section 4
  test: polynomial
  measure: seconds
  statistic: min
  subject: {algorithm: convex-dp}
  x: sample
  value: 3
  needs_full_run: true
  order: 4
  note: The paper's bound is O(kn³). Our program updates each interval's error from
    the one before, and so stays well inside it.
- claim: Time over all subsets is exponential
  place: Section 4
  test: exponential
  measure: seconds
  statistic: min
  subject: {algorithm: jensen-dp}
  x: sample
  value: 2
  needs_full_run: true
  order: 5
- figure: Time against the number of units
  measure: seconds
  statistic: min
  x: sample
  series: [algorithm, dataset, criterion]
  log: xy
  order: 3
  note: The series has five columns and keeps its order; the numbers are one column,
    and are sorted.
