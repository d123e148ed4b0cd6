algorithm: [kmeans, pnn]
k: 3
repeats: 2
keep: [centers, labels]
runs:
  - {dataset: [trailing_comma.csv, comments.arff, hidden_sheet.xlsx]}
  - {dataset: some_labels.csv, label_column: kind}
  - {dataset: priced.csv, prepare: yes}
  - {dataset: some_priced.csv, drop_missing: yes}
report:
  - {table: Errors, measure: objective, rows: dataset, columns: algorithm}
  - {table: Prepared, measure: objective, rows: algorithm, where: {prepare: yes}}
