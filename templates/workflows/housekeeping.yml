# Deletes data that is past `retain`, logs that are past `retainLogs`, and code that nothing needs.
name: Housekeeping

on:
  schedule:
    - cron: '22 5 * * *'

permissions: {}

# Not the group of reconcile.yml, where the next wake-up would cancel this while it waited.
# Runyard's lease keeps it from colliding with a pass.
concurrency:
  group: runyard-housekeeping
  cancel-in-progress: false

env:
  CATALOG: jobs
  ENVIRONMENT: prod

jobs:
  gc:
    name: Collect garbage
    if: vars.RUNYARD_DEPLOY_ROLE != ''
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
      id-token: write # for the AWS role
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          ref: ${{ github.ref }}
          fetch-depth: 0
          persist-credentials: false
      - uses: ./.github/actions/runyard # zizmor: ignore[self-repository] the version that goes with this checkout
      - name: Assume the deploy role
        uses: aws-actions/configure-aws-credentials@8df5847569e6427dd6c4fb1cf565c83acfa8afa7 # v6.0.0
        with:
          role-to-assume: ${{ vars.RUNYARD_DEPLOY_ROLE }}
          aws-region: ${{ vars.RUNYARD_REGION || 'us-east-1' }}
      # It is safe to stop at any point, and the next one carries on.
      - name: Collect garbage
        run: runyard gc --catalog "$CATALOG" --env "$ENVIRONMENT"
