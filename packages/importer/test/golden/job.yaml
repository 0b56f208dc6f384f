kind: Job
name: Cafe-orders
application: etl
spark:
  entryPoint: s3://code/load.jar
  class: com.shop.Load
  args: [--limit, 10, '[ a ]', '007']
  executor: { cores: 2, memory: 6g }
  metastore: glue
  jars: [s3://code/a.jar, /usr/lib/b.jar]
  env: { MODE: full }
  conf:
    spark.executorEnv.ONLY: 1
    spark.driver.extraJavaOptions: -Da=1 -Db=2
    spark.shop.limit: 2
    spark.driver.memory: 4096
    spark.executor.instances: 4
timeout: 1h30m
tags: { unit: '0042' }
