# yaml-language-server: $schema=../../schemas/job.json
kind: Job
name: moving-average
description: Smooths each device's temperature over its last six readings.
schedule: '30 2 * * *'

inputs:
  readings:
    table: silver.readings
    partition: { dt: '${{ run.date }}' }

spark:
  entryPoint: smooth.py
  args: [--input, '${{ inputs.readings.location }}', --output, '${{ outputs.averages.location }}']

outputs:
  averages:
    # Without `columns`, the table takes those of the Parquet files.
    table: gold.moving_average
    partition: { dt: '${{ run.date }}' }
