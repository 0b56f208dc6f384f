import type { Rule } from '@runyard/catalog';
import { applicationType } from './application-type.ts';
import { dependencyCycle } from './dependency-cycle.ts';
import { duplicateName } from './duplicate-name.ts';
import { entryPoint } from './entry-point.ts';
import { environmentFields } from './environment-fields.ts';
import { hiveOutput } from './hive-output.ts';
import { inputPartition } from './input-partition.ts';
import { invalidColumn } from './invalid-column.ts';
import { invalidExpiry } from './invalid-expiry.ts';
import { invalidExpression } from './invalid-expression.ts';
import { invalidInput } from './invalid-input.ts';
import { invalidRename } from './invalid-rename.ts';
import { invalidType } from './invalid-type.ts';
import { missingFile } from './missing-file.ts';
import { nameTooLong } from './name-too-long.ts';
import { oneCatalog } from './one-catalog.ts';
import { outputFormat } from './output-format.ts';
import { outsideRepository } from './outside-repository.ts';
import { partitionValue } from './partition-value.ts';
import { scatteredInput } from './scattered-input.ts';
import { shortRetention } from './short-retention.ts';
import { sqlExpression } from './sql-expression.ts';
import { sqlJob } from './sql-job.ts';
import { streamingJob } from './streaming-job.ts';
import { twoWriters } from './two-writers.ts';
import { unknownApplication } from './unknown-application.ts';
import { unknownColumn } from './unknown-column.ts';
import { unknownEnvironment } from './unknown-environment.ts';
import { unknownReference } from './unknown-reference.ts';
import { unknownTable } from './unknown-table.ts';
import { unknownVar } from './unknown-var.ts';
import { unusedOutput } from './unused-output.ts';

export const CATALOG_RULES: Rule[] = [
  applicationType,
  dependencyCycle,
  duplicateName,
  entryPoint,
  environmentFields,
  hiveOutput,
  inputPartition,
  invalidColumn,
  invalidExpiry,
  invalidExpression,
  invalidInput,
  invalidRename,
  invalidType,
  missingFile,
  nameTooLong,
  oneCatalog,
  outputFormat,
  outsideRepository,
  partitionValue,
  scatteredInput,
  shortRetention,
  sqlExpression,
  sqlJob,
  streamingJob,
  twoWriters,
  unknownApplication,
  unknownColumn,
  unknownEnvironment,
  unknownReference,
  unknownTable,
  unknownVar,
  unusedOutput,
];
