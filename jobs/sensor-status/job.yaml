# yaml-language-server: $schema=../../schemas/job.json
kind: Job
name: sensor-status
description: Counts and averages the day's readings by status.
schedule: '30 2 * * *'

inputs:
  readings:
    table: silver.readings
    partition: { dt: '${{ run.date }}' }

spark:
  entryPoint: status.sql

outputs:
  status:
    table: gold.sensor_status
    partition: { dt: '${{ run.date }}' }
    columns:
      status: string
      readings: bigint
      avg_temperature: double
      avg_humidity: double
    # These read the rows, in a second Spark run. Until they pass, readers see the earlier data.
    checks:
      - notNull: [status]
      - unique: [status]
      - where: avg_humidity between 0 and 100
