- id: verieql
  name: verieql check
  description: Verify the declared rewrite rules that depend on the changed files
  entry: verieql check
  language: node
  files: (?i)\.([cm]?[jt]sx?|json|sql)$
  # One process: it starts its own workers, and batches of files would check a rule twice.
  require_serial: true

- id: verieql-diff
  name: verieql diff
  description: Verify each staged query against its version in HEAD
  entry: verieql diff --staged
  language: node
  files: (?i)\.([cm]?[jt]sx?|json|sql)$
  pass_filenames: false

- id: verieql-diff-message
  name: verieql diff
  description: Verify each staged query, and stop a commit whose message claims to keep behaviour that it changes
  entry: verieql diff --staged --message-file
  language: node
  stages: [commit-msg]
