# The GitHub App's manifest. The set-up page adds the URLs and registers it.
name: upgrade-kit
description: Brings later features and fixes of the Laravel starter kits into your app, one pull request per feature.
public: false

default_permissions:
  contents: write # clone, and push starter-kit-upgrade/* branches
  issues: write # replies, reactions and the catalog issue
  pull_requests: write
  checks: read # CI results before and after
  statuses: read
  actions: read # the log of a job that regressed
  metadata: read

# GitHub always sends `installation` and `installation_repositories`.
default_events:
  - check_run
  - issue_comment
  - issues
  - pull_request
  - push
  - repository
  - status
