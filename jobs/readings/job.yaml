# yaml-language-server: $schema=../../schemas/job.json
kind: Job
name: readings
description: Turns the sensors' raw CSV into typed Parquet.
schedule: '30 2 * * *'

inputs:
  raw:
    location: ${{ vars.raw }}/readings/
    format: csv

spark:
  entryPoint: ingest.py
  args: [--input, '${{ inputs.raw.location }}', --output, '${{ outputs.readings.location }}']

outputs:
  readings:
    table: silver.readings
    partition: { dt: '${{ run.date }}' }
    columns:
      device_id: string
      timestamp: timestamp
      temperature: double
      humidity: double
      status: string
    checks:
      - minRows: 1000
      - { maxRowChange: 50%, severity: warn }
