import { isDeepStrictEqual } from 'node:util';
import { escapeTemplate, mapTexts } from '@runyard/catalog';
import { formatDuration, MINUTE_MS } from '@runyard/core';
import { MIN_TIMEOUT_MINUTES } from '@runyard/emr';
import { hiveDefinition } from './hive.ts';
import { type Fields, present, type Remarks } from './outcome.ts';
import type { AwsRequest } from './read-requests.ts';
import { RequestReader } from './request-reader.ts';
import { sparkDefinition } from './spark.ts';

/** What `GetJobRun` tells of how a run went. */
const DESCRIBING = [
  'jobRunId',
  'arn',
  'state',
  'stateDetails',
  'createdBy',
  'createdAt',
  'updatedAt',
  'startedAt',
  'endedAt',
  'attempt',
  'attemptCreatedAt',
  'attemptUpdatedAt',
  'queuedDurationMilliseconds',
  'totalExecutionDurationSeconds',
  'totalResourceUtilization',
  'billedResourceUtilization',
];
/** What it repeats from the run's application. */
const OF_THE_APPLICATION = ['releaseLabel', 'networkConfiguration', 'imageConfiguration', 'workerTypeSpecifications'];
const DEFAULT_TIMEOUT_MINUTES = 720;
const DEFAULT_RETRY_POLICIES = [{ maxAttempts: 1 }, { maxFailedAttemptsPerHour: 5 }];

/** The fields of a job that come from its request. */
export function jobFields({ fields, described }: AwsRequest, remarks: Remarks): Fields {
  const reader = new RequestReader(fields, remarks);
  reader.ignore(['name', ...(described ? [...DESCRIBING, ...OF_THE_APPLICATION] : [])]);
  const mode = reader.text('mode')?.toLowerCase();
  const streaming = mode === 'streaming';
  const retryPolicy = reader.take('retryPolicy');
  const isFilledIn = described && DEFAULT_RETRY_POLICIES.some((policy) => isDeepStrictEqual(policy, retryPolicy));

  const job = present({
    executionRole: reader.text('executionRoleArn') ?? reader.text('executionRole'),
    mode: mode === 'batch' ? undefined : mode,
    suspend: streaming || undefined,
    ...program(reader, remarks),
    timeout: timeout(reader, { described, streaming }, remarks),
    retryPolicy: isFilledIn ? undefined : retryPolicy,
    executionIamPolicy: iamPolicy(reader.block('executionIamPolicy')),
    configurationOverrides: mapTexts(reader.take('configurationOverrides'), escapeTemplate),
    tags: reader.tags(),
  });
  reader.finish();

  if (streaming) {
    remarks.notes.push(
      'It is suspended, so that two copies of the stream never run. Stop the old one, then remove "suspend".',
    );
  }
  const driver = JSON.stringify(fields.jobDriver ?? '');
  const [date] = /(?<!\d)20\d\d-[01]\d-[0-3]\d(?!\d)/.exec(driver) ?? [];
  if (date) remarks.notes.push(`It is given the date ${date}. If that is the day of the run, write \${{ run.date }}.`);
  if (/(?<!\$)\{\{.*?\}\}/.test(driver))
    remarks.notes.push("It holds another tool's {{ }} template, which Runyard sends as plain text.");
  return job;
}

function program(reader: RequestReader, remarks: Remarks): Fields {
  const driver = reader.block('jobDriver');
  const [submit, hive] = [driver?.block('sparkSubmit'), driver?.block('hive')];
  driver?.finish();
  if (submit && !hive) return { spark: mapTexts(sparkDefinition(submit, remarks), escapeTemplate) };
  if (hive && !submit) return { hive: mapTexts(hiveDefinition(hive, remarks), escapeTemplate) };
  remarks.refusals.push('"jobDriver" must hold either "sparkSubmit" or "hive".');
  return {};
}

function timeout(
  reader: RequestReader,
  { described, streaming }: { described: boolean; streaming: boolean },
  { notes, refusals }: Remarks,
): string | undefined {
  const text = reader.text('executionTimeoutMinutes');
  if (text === undefined) return undefined;
  if (!/^\d{1,7}$/.test(text)) {
    refusals.push('"executionTimeoutMinutes" must be a whole number.');
    return undefined;
  }
  const minutes = Number(text);
  if (described && (streaming || minutes === DEFAULT_TIMEOUT_MINUTES)) return undefined;
  if (minutes === 0) return streaming ? undefined : '0';
  if (minutes < MIN_TIMEOUT_MINUTES) {
    notes.push(
      `Runyard ends the run after ${minutes}m itself, and asks the service for ${MIN_TIMEOUT_MINUTES}m, the least that it is sure to take.`,
    );
  }
  return formatDuration(minutes * MINUTE_MS);
}

/** The API takes the policy as JSON text, and people write it as an object too. */
function iamPolicy(block: RequestReader | undefined): Fields | undefined {
  const policy = block?.take('policy');
  return block && present({ policy: typeof policy === 'object' ? JSON.stringify(policy) : policy, ...block.rest() });
}
