# Does one operation by hand, from the Actions tab. The ledger records who asked.
name: Operate
run-name: ${{ inputs.operation }} ${{ inputs.target }}

on:
  workflow_dispatch:
    inputs:
      operation:
        description: What to do
        type: choice
        options: [run, backfill, cancel, rollback, drop, gc, recover]
        required: true
      target:
        description: The job; for rollback and drop, the table; for gc and recover, nothing
        type: string
      at:
        description: 'run, cancel: the run time, such as 2026-12-01'
        type: string
      from:
        description: 'backfill: the first day or time'
        type: string
      to:
        description: 'backfill: the last day or time; rollback: the attempt to go back to'
        type: string
      partition:
        description: 'rollback, drop: the partition, such as dt=2026-12-01'
        type: string
      missing:
        description: 'backfill: only what was never published'
        type: boolean
      downstream:
        description: 'backfill: also the jobs that read this one'
        type: boolean
      option:
        description: 'run: replace-future; cancel: failed; backfill, gc, recover: dry-run'
        type: choice
        options: [none, dry-run, failed, replace-future]
        default: none

permissions: {}

# A group of its own for each operation: in a shared one, the next wake-up would cancel it while it waited.
# Runyard's lease keeps it from colliding with a pass.
concurrency:
  group: runyard-operate-${{ github.run_id }}

env:
  CATALOG: jobs
  ENVIRONMENT: prod

jobs:
  operate:
    name: Operate
    runs-on: ubuntu-latest
    timeout-minutes: 70
    permissions:
      contents: read
      id-token: write # for the AWS role
      issues: write # for githubIssue alerts
    steps:
      - name: Stop without an AWS role
        if: vars.RUNYARD_DEPLOY_ROLE == ''
        run: |
          echo "::error title=Runyard::No AWS role is configured. Set the repository variable RUNYARD_DEPLOY_ROLE."
          exit 1
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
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
      # Inputs arrive as variables and leave as single arguments, so none is read as shell code or as a flag.
      # Runyard refuses one that the operation does not take.
      - name: Operate
        run: |
          flags=(--catalog "$CATALOG" --env "$ENVIRONMENT")
          if [[ -n $AT ]]; then flags+=("--at=$AT"); fi
          if [[ -n $FROM ]]; then flags+=("--from=$FROM"); fi
          if [[ -n $TO ]]; then flags+=("--to=$TO"); fi
          if [[ -n $PARTITION ]]; then flags+=("--partition=$PARTITION"); fi
          if [[ $MISSING == true ]]; then flags+=(--missing); fi
          if [[ $DOWNSTREAM == true ]]; then flags+=(--downstream); fi
          case $OPTION in dry-run | failed | replace-future) flags+=("--$OPTION") ;; esac
          if [[ -n $TARGET ]]; then flags+=(-- "$TARGET"); fi
          runyard "$OPERATION" "${flags[@]}"
        env:
          OPERATION: ${{ inputs.operation }}
          TARGET: ${{ inputs.target }}
          AT: ${{ inputs.at }}
          FROM: ${{ inputs.from }}
          TO: ${{ inputs.to }}
          PARTITION: ${{ inputs.partition }}
          MISSING: ${{ inputs.missing }}
          DOWNSTREAM: ${{ inputs.downstream }}
          OPTION: ${{ inputs.option }}
          AWS_CREDENTIAL_EXPIRATION: ${{ fromJSON(steps.aws.outputs.aws-expiration) }}
          GITHUB_TOKEN: ${{ github.token }}
          # Add the variable of each webhookEnv alert here, from a secret.
