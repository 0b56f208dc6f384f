import { isBlock } from '@runyard/emr';
import type { AwsRequest } from './read-requests.ts';

const MAX_NAME_LENGTH = 64;
/** A date, a time, a UUID or a long number, and whatever follows: what tells one run's name from the next. */
const RUN_SUFFIX = /[\s_.:-]*([0-9a-f]{8}-[0-9a-f]{4}-|(?<![a-z])[0-9a-f]*\d[0-9a-f]{15}|\d{4}-\d\d-\d\d|\d{6}).*$/is;

/** The request's own name or, for a job without one, that of the file that it runs. */
export function nameFor(request: AwsRequest): string | undefined {
  const { name } = request.fields;
  const own =
    typeof name === 'string' ? (request.kind === 'Job' && request.described ? withoutRunSuffix(name) : name) : '';
  const file = programOf(request).replace(/^.*\/|\.\w+$/g, '');
  return [own, file].map(asName).find((each) => each !== '');
}

export function withoutRunSuffix(runName: string): string {
  return runName.replace(RUN_SUFFIX, '');
}

/** The entry point, or the query. */
export function programOf({ fields: { jobDriver } }: AwsRequest): string {
  const program = isBlock(jobDriver) ? (jobDriver.sparkSubmit ?? jobDriver.hive) : undefined;
  const path = isBlock(program) ? (program.entryPoint ?? program.query) : undefined;
  return typeof path === 'string' ? path : '';
}

/** The nearest text that a definition can be named, which may be none. */
function asName(text: string): string {
  if (isName(text)) return text;
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '');
  return plain
    .replace(/[^\w.-]+/g, '-')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/^[_.-]+|[_.-]+$/g, '');
}

export function isName(text: string): boolean {
  return /^[A-Za-z0-9][\w.-]*$/.test(text) && text.length <= MAX_NAME_LENGTH;
}
