# Deploys the catalog, starts what is due and publishes what has finished.
# Due work comes from the ledger and not from the trigger, so a late, dropped or extra run of this loses nothing.
name: Reconcile

on:
  push:
    branches: [main]
  schedule:
    # Off the hour, where GitHub drops the most ticks.
    - cron: '7,37 * * * *'
  # EventBridge wakes the workflow this way, by this file's name.
  workflow_dispatch:

permissions: {}

# A newcomer takes the place of a run that is still waiting. That is safe: each run applies the whole catalog.
concurrency:
  group: runyard-reconcile
  cancel-in-progress: false

env:
  CATALOG: jobs
  ENVIRONMENT: prod

jobs:
  unconfigured:
    name: No AWS role yet
    if: vars.RUNYARD_DEPLOY_ROLE == '' && github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 1
    steps:
      - name: Say what is missing
        run: |
          message="Nothing was deployed, because no AWS role is configured. Deploy the stack that"
          message+=" 'runyard bootstrap --env $ENVIRONMENT' prints, and set the repository variable RUNYARD_DEPLOY_ROLE."
          echo "::notice title=Runyard::$message"
          echo "$message" >> "$GITHUB_STEP_SUMMARY"

  reconcile:
    name: Reconcile
    if: vars.RUNYARD_DEPLOY_ROLE != ''
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
      id-token: write # for the AWS role
      issues: write # for githubIssue alerts
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          # The branch as it is now, since this run may have waited while newer commits were deployed.
          ref: ${{ github.ref }}
          fetch-depth: 0
          persist-credentials: false
      - uses: ./.github/actions/runyard # zizmor: ignore[self-repository] the version that goes with this checkout
      - name: Assume the deploy role
        id: aws
        uses: aws-actions/configure-aws-credentials@8df5847569e6427dd6c4fb1cf565c83acfa8afa7 # v6.0.0
        with:
          role-to-assume: ${{ vars.RUNYARD_DEPLOY_ROLE }}
          aws-region: ${{ vars.RUNYARD_REGION || 'us-east-1' }}
          output-credentials: true
      # A job run that outlasts the wait carries on, and a later pass publishes it.
      - name: Reconcile
        run: runyard reconcile --catalog "$CATALOG" --env "$ENVIRONMENT" --wait --timeout 10m
        env:
          AWS_CREDENTIAL_EXPIRATION: ${{ fromJSON(steps.aws.outputs.aws-expiration) }}
          GITHUB_TOKEN: ${{ github.token }}
          # Add the variable of each webhookEnv alert here, from a secret.
      - name: Write the report
        id: report
        if: ${{ !cancelled() && steps.aws.outcome == 'success' }}
        run: runyard report --catalog "$CATALOG" --env "$ENVIRONMENT" --out "$RUNNER_TEMP/report"
      - name: Keep the report
        if: ${{ !cancelled() && steps.report.outcome == 'success' }}
        uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: runyard-report
          path: ${{ runner.temp }}/report
          retention-days: 3
