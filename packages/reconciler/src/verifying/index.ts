export { escapePartitionValue, NULL_PARTITION, partitionPath, unescapePartitionValue } from './hive-path.ts';
export { type Verification, type VerificationContext, verifyOutputs } from './verify-outputs.ts';
