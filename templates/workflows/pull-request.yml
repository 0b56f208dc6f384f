# Checks the catalog, and comments with what a merge would change. It needs no credentials, so forks work too.
name: Pull request

on: pull_request

permissions: {}

concurrency:
  group: runyard-pull-request-${{ github.event.pull_request.number }}
  cancel-in-progress: true

env:
  CATALOG: jobs
  ENVIRONMENT: prod # the one that the read-only role is for

jobs:
  plan:
    name: Validate and plan
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: read
      id-token: write # for the read-only role, where one is set
      pull-requests: write # for the comment
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: ./.github/actions/runyard # zizmor: ignore[self-repository] the version that goes with this checkout
      - name: Validate
        run: runyard validate --catalog "$CATALOG" --strict
      # With credentials the plan also shows what a changed job has cost lately. Forks and Dependabot get none.
      - name: Assume the read-only role
        id: role
        if: >-
          vars.RUNYARD_PLAN_ROLE != ''
          && github.event.pull_request.head.repo.full_name == github.repository
          && github.event.pull_request.user.login != 'dependabot[bot]'
        uses: aws-actions/configure-aws-credentials@8df5847569e6427dd6c4fb1cf565c83acfa8afa7 # v6.0.0
        with:
          role-to-assume: ${{ vars.RUNYARD_PLAN_ROLE }}
          aws-region: ${{ vars.RUNYARD_REGION || 'us-east-1' }}
      # Also after a failure, so that the comment says so instead of going stale.
      - name: Plan
        if: ${{ !cancelled() }}
        run: runyard plan --catalog "$CATALOG" --base "$BASE" --comment ${COST_IN:+--recent-cost "$COST_IN"}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
          COST_IN: ${{ steps.role.outcome == 'success' && env.ENVIRONMENT || '' }}
          GITHUB_TOKEN: ${{ github.token }}
