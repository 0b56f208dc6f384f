# yaml-language-server: $schema=../schemas/catalog.json
kind: Catalog
version: 1
name: sensors

# Merged under every job. A job takes at most 6 vCPUs, so two fit into a new account's quota of 16.
defaults:
  application: etl
  timeout: 30m
  spark:
    driver: { cores: 2, memory: 4g }
    executor: { cores: 2, memory: 4g }
    conf:
      spark.dynamicAllocation.maxExecutors: 2
      spark.sql.shuffle.partitions: 4
  environments:
    prod: { retries: 2 }

vars:
  raw: ./sample

# `local` needs no entry. To go live, replace these placeholders and see `runyard bootstrap --help`.
environments:
  prod:
    account: '111122223333'
    region: us-east-1
    state: s3://your-runyard-bucket/prod
    warehouse: s3://your-lake-bucket/warehouse
    executionRole: arn:aws:iam::111122223333:role/sensors-prod-jobs
    limits: { vcpu: 16 }
    retainLogs: 90d
    vars:
      raw: s3://your-raw-bucket/sensors
