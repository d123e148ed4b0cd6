description: The readings that the DLS paper allows, each beside its Tables 2 and 3.
algorithm: dls
dataset: [a1, a2, a3]
k: 2..75
repeats: 100
runs:
  - params: {iterations: 1000, alpha: &alphas [1.0, 1.5, 2.0, 2.5, 3.0], partitions: [2, 3, 4]}
  - params: {iterations: 1000, alpha: *alphas, empty: drop}
  - params: {stop: static, alpha: [2.0, 2.5, 3.0], check_every: [1, 200, 400]}
report:
  - &table2
    table: Three partitions, and a trial with an empty cluster is rejected
    where: {iterations: 1000, partitions: 3, empty: reject}
    rows: dataset
    columns: alpha
    published: published/dls_table2.csv
    published_column: success_percent
  - {<<: *table2, table: The empty cluster is dropped, where: {iterations: 1000, empty: drop}}
  - {<<: *table2, table: Two partitions, where: {iterations: 1000, partitions: 2}}
  - {<<: *table2, table: Four partitions, where: {iterations: 1000, partitions: 4}}
  - table: Iterations, by how often the ratio is tested
    measure: iterations_done
    where: {stop: static}
    rows: [check_every, dataset]
    columns: alpha
    published: published/dls_table3.csv
    compare: tolerance
