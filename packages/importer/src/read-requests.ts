import { decodeText } from '@runyard/catalog';
import { messageOf, UserError } from '@runyard/core';
import { isBlock } from '@runyard/emr';
import { type Fields, isEmpty } from './outcome.ts';

/** A request, or the service's description of what one made, with the API's own spelling of its fields. */
export interface AwsRequest {
  kind: 'Job' | 'Application';
  fields: Fields;
  /** It describes something that exists, so it also holds states, times and filled-in defaults. */
  described: boolean;
  /** What to call its definition, where its own name will not do. */
  name?: string;
  /** The definition of the application that a job run was found on. */
  application?: string;
}

/** What the AWS CLI, Step Functions, CloudFormation and CloudTrail put around a request. */
const WRAPPERS = ['jobRun', 'application', 'parameters', 'arguments', 'properties', 'requestParameters'];
/** Maps whose keys and values are the user's own text. */
const TEXT_MAPS = ['tags', 'properties', 'encryptionContext'];
/** Maps whose keys are worker types. */
const WORKER_MAPS = ['initialCapacity', 'workerTypeSpecifications', 'logTypes'];
const MAX_DEPTH = 32;

/** The requests in a JSON file, which holds one or a list. */
export function readRequests(file: string, bytes: Uint8Array): AwsRequest[] {
  const { text, problem } = decodeText(bytes);
  if (problem) throw new UserError(`${file}: ${problem}`);
  const json = parseJson(file, text);
  const items: unknown[] = Array.isArray(json) && json.length > 0 ? json : [json];
  return items.map((item) => requestIn(file, item));
}

export function requestIn(source: string, value: unknown): AwsRequest {
  let level = withApiKeys(value);
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const isJob = ['jobDriver', 'jobDriver.$', 'executionRoleArn'].some((field) => field in level);
    if (isJob || (('releaseLabel' in level || 'releaseLabel.$' in level) && !('id' in level))) {
      const fields = tidy(level, '', 0) as Fields;
      const described = 'arn' in fields || (isJob ? 'jobRunId' : 'applicationId') in fields;
      return { kind: isJob ? 'Job' : 'Application', fields, described };
    }
    const wrapper = WRAPPERS.find((key) => isBlock(level[key]));
    if (!wrapper) break;
    level = withApiKeys(level[wrapper]);
  }
  throw new UserError(`${source} holds neither a StartJobRun request nor a CreateApplication request.`, {
    hint: hintFor(level),
  });
}

function hintFor(fields: Fields): string {
  if (['jobRuns', 'applications', 'id'].some((field) => field in fields)) {
    return 'A listing holds only summaries. Use get-job-run or get-application, or `runyard import --live`.';
  }
  if ('states' in fields || 'resources' in fields) return 'Copy the one state or resource into a file of its own.';
  return 'A job has "jobDriver", and an application has "releaseLabel".';
}

function parseJson(file: string, text: string): unknown {
  if (text.trim() === '') throw new UserError(`${file} is empty.`);
  try {
    return JSON.parse(text);
  } catch (cause) {
    // Without a position the parser's message quotes the text, which may hold a secret.
    const [, what, position] = /^(.*?)(?: in JSON)? at position (\d+)/.exec(messageOf(cause)) ?? [];
    const where = position ? `:${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new UserError(`${file}${where} is not JSON${what ? `: ${what}` : ''}.`, {
      hint: 'JSON has double quotes, and no comments or trailing commas. From the AWS CLI, ask for --output json.',
      cause,
    });
  }
}

/** Step Functions and CloudFormation begin each field with a capital. */
function withApiKeys(value: unknown): Fields {
  const entries = isBlock(value) ? Object.entries(value) : [];
  return Object.fromEntries(entries.map(([key, item]) => [key.charAt(0).toLowerCase() + key.slice(1), item]));
}

/** Respells the fields, and drops those that say nothing, such as the blanks of the AWS CLI's skeletons. */
function tidy(value: unknown, field: string, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new UserError(`The request is nested more than ${MAX_DEPTH} levels deep.`);
  const isMap = TEXT_MAPS.includes(field) || WORKER_MAPS.includes(field);
  const given = isMap ? fromPairs(value) : value;
  if (Array.isArray(given)) return given.map((item) => tidy(item, '', depth + 1));
  if (!isBlock(given) || field === 'policy') return given;
  if (TEXT_MAPS.includes(field)) return Object.fromEntries(Object.entries(given).filter(([, text]) => text !== null));
  const entries = Object.entries(isMap ? given : withApiKeys(given))
    .map(([key, item]): [string, unknown] => [key, tidy(item, key, depth + 1)])
    // An empty classification removes the application's, and an empty queue turns queueing off.
    .filter(
      ([key, item]) =>
        item !== null && item !== '' && (!isEmpty(item) || ['properties', 'schedulerConfiguration'].includes(key)),
    );
  return Object.fromEntries(entries);
}

/** CloudFormation writes a map as a list of `Key` and `Value`. */
function fromPairs(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  const pairs = value.map(withApiKeys);
  return pairs.every(({ key }) => typeof key === 'string')
    ? Object.fromEntries(pairs.map((pair) => [pair.key, pair.value]))
    : value;
}
