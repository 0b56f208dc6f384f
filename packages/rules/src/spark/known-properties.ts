/** Spark's and EMR's properties that people set by hand, by what they start with. Slips are measured against these. */
const BY_PREFIX = {
  '': 'archives files jars serializer speculation',
  'app.': 'name',
  'aws.': 'serverlessStorage.enabled',
  'default.': 'parallelism',
  'driver.': 'cores extraJavaOptions extraLibraryPath maxResultSize memory memoryOverhead memoryOverheadFactor',
  'dynamicAllocation.': `cachedExecutorIdleTimeout enabled executorAllocationRatio executorIdleTimeout initialExecutors
    maxExecutors minExecutors schedulerBacklogTimeout shuffleTracking.enabled`,
  'emr-serverless.': `allocation.batch.size driver.disk driver.disk.type executor.disk executor.disk.type
    memoryOverheadFactor scalingProfile`,
  'eventLog.': 'compress enabled',
  'executor.': `cores extraJavaOptions extraLibraryPath heartbeatInterval instances memory memoryOverhead
    memoryOverheadFactor pyspark.memory`,
  'hadoop.': 'hive.metastore.client.factory.class mapreduce.fileoutputcommitter.algorithm.version',
  'io.': 'compression.codec',
  'jars.': 'excludes packages repositories',
  'kryoserializer.': 'buffer buffer.max',
  'memory.': 'fraction offHeap.enabled offHeap.size storageFraction',
  'network.': 'timeout',
  'python.': 'worker.memory worker.reuse',
  'rpc.': 'message.maxSize',
  'scheduler.': 'mode',
  'shuffle.': 'compress file.buffer io.maxRetries io.retryWait spill.compress',
  'speculation.': 'interval multiplier quantile',
  'sql.': `ansi.enabled autoBroadcastJoinThreshold broadcastTimeout caseSensitive catalogImplementation cbo.enabled
    crossJoin.enabled defaultCatalog extensions mapKeyDedupPolicy optimizer.dynamicPartitionPruning.enabled
    session.timeZone shuffle.partitions storeAssignmentPolicy warehouse.dir`,
  'sql.adaptive.': `advisoryPartitionSizeInBytes autoBroadcastJoinThreshold coalescePartitions.enabled
    coalescePartitions.initialPartitionNum coalescePartitions.minPartitionSize coalescePartitions.parallelismFirst
    enabled localShuffleReader.enabled skewJoin.enabled skewJoin.skewedPartitionFactor
    skewJoin.skewedPartitionThresholdInBytes`,
  'sql.execution.': 'arrow.maxRecordsPerBatch arrow.pyspark.enabled arrow.pyspark.fallback.enabled',
  'sql.files.': 'ignoreCorruptFiles ignoreMissingFiles maxPartitionBytes maxRecordsPerFile openCostInBytes',
  'sql.hive.': 'convertMetastoreOrc convertMetastoreParquet',
  'sql.legacy.': 'parquet.nanosAsLong timeParserPolicy',
  'sql.orc.': 'compression.codec filterPushdown mergeSchema',
  'sql.parquet.': `compression.codec datetimeRebaseModeInRead datetimeRebaseModeInWrite enableVectorizedReader
    filterPushdown fs.optimized.committer.optimization-enabled int96RebaseModeInRead int96RebaseModeInWrite
    mergeSchema outputTimestampType writeLegacyFormat`,
  'sql.sources.': 'partitionColumnTypeInference.enabled partitionOverwriteMode',
  'sql.streaming.': 'checkpointLocation stateStore.providerClass',
  'submit.': 'pyFiles',
  'task.': 'cpus maxFailures',
};

let known: Set<string> | undefined;

export function knownProperties(): ReadonlySet<string> {
  return (known ??= new Set(
    Object.entries(BY_PREFIX).flatMap(([prefix, names]) => names.split(/\s+/).map((name) => `spark.${prefix}${name}`)),
  ));
}
