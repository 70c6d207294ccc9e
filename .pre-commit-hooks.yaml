- id: priorimax-check
  name: priorimax check
  description: Check a questionnaire's wording, key and data, and name the items that broke.
  entry: priorimax check
  language: python
  pass_filenames: false
  # A scale's files may have any ending, and pre-commit's filters do not see a deleted file.
  always_run: true
