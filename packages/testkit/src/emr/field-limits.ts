import type { Classification } from '@runyard/catalog';
import type { JobRunRequest } from '@runyard/emr';
import { invalid } from './service-error.ts';
import { isAtLeast } from './settings.ts';
import type { EmrApplication, EmrSettings } from './state.ts';

const NAME = /^[A-Za-z0-9._/#-]+$/;
const TAG = /^[A-Za-z0-9 /_.:=+@-]*$/;
const NOT_BLANK = /\S/;
const CPU = /^[1-9][0-9]*\s?(vCPU|vcpu|VCPU)?$/;
const MEMORY = /^[1-9][0-9]*\s?(GB|gb|gB|Gb)?$/;
const DISK = /^[1-9][0-9]*\s?(GB|gb|gB|Gb)$/;
const REFUSED_OPTION = /(?:^|[\s"])(spark\.master|spark\.driver\.extraClassPath)=/;

// The SDK checks no length or pattern, so these are all that stands between a bad request and AWS.

export function checkToken(token: string | undefined): void {
  text('clientToken', required('clientToken', token), 64, /^[A-Za-z0-9._-]+$/);
}

export function checkNewApplication(name: string | undefined, settings: Partial<EmrSettings>): void {
  text('name', name, 64, NAME);
  text('type', required('type', settings.type), 64, /^(spark|hive)$/i);
  required('releaseLabel', settings.releaseLabel);
}

export function checkSettings(settings: Partial<EmrSettings>): void {
  text('releaseLabel', settings.releaseLabel, 64, /^[A-Za-z0-9._/-]+$/);
  text('architecture', settings.architecture, 6, /^(X86_64|ARM64)$/);
  capacity('maximumCapacity', settings.maximumCapacity);
  for (const [type, pool] of Object.entries(settings.initialCapacity ?? {})) {
    number(`initialCapacity.${type}.workerCount`, required('workerCount', pool.workerCount), 1, 1_000_000);
    capacity(`initialCapacity.${type}.workerConfiguration`, pool.workerConfiguration);
    text('diskType', pool.workerConfiguration?.diskType, 17, /^(STANDARD|SHUFFLE_OPTIMIZED)$/i);
  }
  number('autoStopConfiguration.idleTimeoutMinutes', settings.autoStopConfiguration?.idleTimeoutMinutes, 1, 10_080);
  number('schedulerConfiguration.maxConcurrentRuns', settings.schedulerConfiguration?.maxConcurrentRuns, 1, 1000);
  number('schedulerConfiguration.queueTimeoutMinutes', settings.schedulerConfiguration?.queueTimeoutMinutes, 15, 720);
  number('networkConfiguration.subnetIds', settings.networkConfiguration?.subnetIds?.length, 0, 16);
  number('networkConfiguration.securityGroupIds', settings.networkConfiguration?.securityGroupIds?.length, 0, 5);
  text('imageConfiguration.imageUri', settings.imageConfiguration?.imageUri, 1024);
  classifications('runtimeConfiguration', settings.runtimeConfiguration);
}

export function checkTags(tags: Record<string, string>): void {
  number('tags', Object.keys(tags).length, 0, 50);
  for (const [key, value] of Object.entries(tags)) {
    text('tags', key, 128, TAG);
    text(`tags.${key}`, value, 256, TAG);
    if (key === '' || [key, value].some((part) => part.startsWith('aws:'))) throw invalid(`Invalid tag "${key}".`);
  }
}

export function checkRun(request: Partial<JobRunRequest>, { settings }: EmrApplication): void {
  text('name', request.name, 256, NOT_BLANK);
  const role = required('executionRoleArn', request.executionRoleArn);
  text('executionRoleArn', role, 2048, /^arn:aws[a-z-]*:iam::\d{12}:role\/.+$/);
  driver(required('jobDriver', request.jobDriver), settings.type);
  classifications('applicationConfiguration', request.configurationOverrides?.applicationConfiguration);
  number('executionTimeoutMinutes', request.executionTimeoutMinutes, 0, 1_000_000);
  number('retryPolicy.maxAttempts', request.retryPolicy?.maxAttempts, 1, 10);
  number('retryPolicy.maxFailedAttemptsPerHour', request.retryPolicy?.maxFailedAttemptsPerHour, 1, 10);
  const { policy = '', policyArns = [] } = request.executionIamPolicy ?? {};
  text('executionIamPolicy', policy + policyArns.join(''), 2048, /^.*$/);
  number('executionIamPolicy.policyArns', policyArns.length, 0, 10);

  const isStreaming = request.mode === 'STREAMING';
  if ((request.retryPolicy ?? isStreaming) && !isAtLeast(settings.releaseLabel, 7, 1)) {
    throw invalid(`Retry policies and streaming are not supported on release ${settings.releaseLabel}.`);
  }
  if (isStreaming && (request.executionTimeoutMinutes ?? request.retryPolicy?.maxAttempts) !== undefined) {
    throw invalid('A streaming job run takes no execution timeout and no maxAttempts.');
  }
}

export function checkGracePeriod(seconds: number | undefined, { settings }: EmrApplication): void {
  if (seconds === undefined) return;
  if (!isAtLeast(settings.releaseLabel, 7, 9)) {
    throw invalid(`A shutdown grace period is not supported on release ${settings.releaseLabel}.`);
  }
  if (seconds !== 0) number('shutdownGracePeriodInSeconds', seconds, 15, 1800);
}

export function number(field: string, value: number | undefined, least: number, most: number): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= least && value <= most)) {
    throw violation(field, `be between ${least} and ${most}`);
  }
}

function driver(given: JobRunRequest['jobDriver'], type: string): void {
  if ('hive' in given !== (type === 'Hive')) throw invalid(`The job driver does not fit a ${type} application.`);
  if ('hive' in given) {
    text('hive.query', required('hive.query', given.hive.query), 10_280, NOT_BLANK);
    text('hive.initQueryFile', given.hive.initQueryFile, 256, NOT_BLANK);
    text('hive.parameters', given.hive.parameters, 102_400, NOT_BLANK);
    return;
  }
  const { entryPoint, entryPointArguments = [], sparkSubmitParameters } = given.sparkSubmit;
  text('sparkSubmit.entryPoint', required('sparkSubmit.entryPoint', entryPoint), 4096, NOT_BLANK);
  number('sparkSubmit.entryPointArguments', entryPointArguments.length, 0, 1024);
  for (const argument of entryPointArguments) text('sparkSubmit.entryPointArguments', argument, Infinity, NOT_BLANK);
  text('sparkSubmit.sparkSubmitParameters', sparkSubmitParameters, 102_400, NOT_BLANK);
  const refused = REFUSED_OPTION.exec(sparkSubmitParameters ?? '')?.[1];
  if (refused) throw invalid(`Option '${refused}' is not supported.`);
}

function classifications(field: string, list: Classification[] = []): void {
  number(field, list.length, 0, 100);
  for (const { classification, properties = {}, configurations } of list) {
    if (classification === 'spark-hive-site') {
      throw invalid(`Unknown configuration overrides classification: ${classification}`);
    }
    number(`${field}.properties`, Object.keys(properties).length, 0, 100);
    for (const part of Object.entries(properties).flat()) text(`${field}.properties`, part, 1024);
    classifications(`${field}.configurations`, configurations);
  }
}

function capacity(field: string, given: { cpu?: string; memory?: string; disk?: string } | undefined): void {
  if (!given) return;
  text(`${field}.cpu`, required(`${field}.cpu`, given.cpu), 15, CPU);
  text(`${field}.memory`, required(`${field}.memory`, given.memory), 15, MEMORY);
  text(`${field}.disk`, given.disk, 15, DISK);
}

function text(field: string, value: string | undefined, longest: number, pattern?: RegExp): void {
  if (value === undefined) return;
  if (value.length > longest) throw violation(field, `have length less than or equal to ${longest}`);
  if (pattern && !pattern.test(value)) throw violation(field, `satisfy regular expression pattern: ${pattern.source}`);
}

function required<Value>(field: string, value: Value | undefined): Value {
  if (value === undefined) throw violation(field, 'not be null');
  return value;
}

function violation(field: string, rule: string): Error {
  return invalid(`1 validation error detected: Value at '${field}' failed to satisfy constraint: Member must ${rule}`);
}
