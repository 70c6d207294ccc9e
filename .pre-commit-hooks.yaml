- id: priorimax-check
  name: priorimax check
  description: Check that a questionnaire's wording still agrees with its loadings.
  entry: priorimax check
  language: python
  pass_filenames: false
  files: (?i)\.(toml|json|csv|tsv|txt|out|xlsx?|z?sav|dta|parquet)$
