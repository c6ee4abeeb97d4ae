name: softassign
steps: null  # in one cooling; null: 40 for two graphs, and otherwise 100
