runs:
- algorithm: [kmeans, pnn]
  k: 3
  repeats: 2
  keep: [centers, labels]
  dataset: [trailing_comma.csv, comments.arff, hidden_sheet.xlsx]
  params: {}
- algorithm: [kmeans, pnn]
  k: 3
  repeats: 2
  keep: [centers, labels]
  dataset: some_labels.csv
  label_column: kind
  params: {}
- algorithm: [kmeans, pnn]
  k: 3
  repeats: 2
  keep: [centers, labels]
  dataset: priced.csv
  prepare: true
  params: {}
- algorithm: [kmeans, pnn]
  k: 3
  repeats: 2
  keep: [centers, labels]
  dataset: some_priced.csv
  drop_missing: true
  params: {}
report:
- {table: Errors, measure: objective, rows: dataset, columns: algorithm}
- table: Prepared
  measure: objective
  rows: algorithm
  where: {prepare: true}
