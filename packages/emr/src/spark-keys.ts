export type Role = 'driver' | 'executor';

/** The Spark settings that fields of a definition stand for. */
export const SPARK_KEY = {
  dynamic: 'spark.dynamicAllocation.enabled',
  minExecutors: 'spark.dynamicAllocation.minExecutors',
  initialExecutors: 'spark.dynamicAllocation.initialExecutors',
  maxExecutors: 'spark.dynamicAllocation.maxExecutors',
  instances: 'spark.executor.instances',
  overheadFactor: 'spark.emr-serverless.memoryOverheadFactor',
  serverlessStorage: 'spark.aws.serverlessStorage.enabled',
  metastore: 'spark.hadoop.hive.metastore.client.factory.class',
  jars: 'spark.jars',
  pyFiles: 'spark.submit.pyFiles',
  files: 'spark.files',
  archives: 'spark.archives',
  packages: 'spark.jars.packages',
} as const;

export const ENV_PREFIX = { driver: 'spark.emr-serverless.driverEnv.', executor: 'spark.executorEnv.' } as const;

export const GLUE_METASTORE = 'com.amazonaws.glue.catalog.metastore.AWSGlueDataCatalogHiveClientFactory';

export const WORKER_FIELDS = ['cores', 'memory', 'memoryOverhead', 'disk'] as const;

export function workerKey(role: Role, field: (typeof WORKER_FIELDS)[number] | 'disk.type'): string {
  return field.startsWith('disk') ? `spark.emr-serverless.${role}.${field}` : `spark.${role}.${field}`;
}
