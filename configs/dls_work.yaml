description: "DLS paper, the headline: is DLS 30 times cheaper than brute force? Needs dls_table1."
paper: dls
algorithm: dls
criterion: f-test
dataset: [a1, a2, a3]
k: 2..75
repeats: 100
params:
  alpha: 3.0
  iterations: [150, 200, 300, 400, 550, 750, 1000, 1400, 2000]
quick:
  repeats: 5
report:
  - claim: DLS is about 30 times faster than brute force
    place: Abstract and Section 4.1
    id: work
    test: work
    include: dls_table1
    against: {iterations: 500}
    value: 30
    tolerance: 0.2
    needs_full_run: true
    order: 1
    note: >-
      The paper counts trials, and compares with brute force at 37,000 of them: 500 swaps for each
      of 74 values of k. We do the same, on A1, A2 and A3.
  - claim: Against brute force at all four of its lengths
    remark_on: work
    test: work
    include: dls_table1
    value: 30
    expected: partly
    needs_full_run: true
  - table: The work for the same success rate
    kind: work
    include: dls_table1
    order: 4.5
    note: >-
      Each row is a cell of Table 1, beside DLS with α = 3. The paper's claim is about the rows with
      37,000 trials.
  - figure: Success of DLS against its trials
    x: iterations
    series: dataset
    log: x
