import { expandForRun, type Job, type Rule, usesRunTime } from '@runyard/catalog';
import { type Instant, minuteOf, parseTime, UserError } from '@runyard/core';
import { exampleProducer } from '../catalog/example-producer.ts';
import { sampleRunTimes } from '../samples.ts';

export const invalidDate: Rule = {
  name: 'invalid-date',
  severity: 'warning',
  description:
    "For some of a job's run times, an end of `runs` or the value of a `date` or `timestamp` partition key is a day " +
    'that the calendar lacks. With `runs` those run times wait for ever. Such a partition makes queries fail.',
  failing: {
    job: `${exampleProducer()}
schedule: "@daily"
inputs:
  status:
    table: gold.status
    runs: { from: "\${{ run.year }}-\${{ run.month }}-01", to: "\${{ run.year }}-\${{ run.month }}-31" }`,
  },
  passing: {
    job: `${exampleProducer()}
schedule: "@daily"
inputs:
  status:
    table: gold.status
    runs: { from: "\${{ run.year }}-\${{ run.month }}-01", to: "\${{ run.date }}" }`,
  },
  job(job, { report }) {
    const check = (path: string[], template: string, consequence: string): void => {
      const runTime = firstWithoutTime(job, template);
      if (runTime === undefined) return;
      const value = expandForRun(template, job, runTime);
      report(
        path,
        `for the run at ${minuteOf(runTime, job.timezone)} this gives "${value}", which is no date, so ${consequence}.`,
      );
    };
    for (const input of job.inputs) {
      if (input.kind !== 'catalog' || !input.runs) continue;
      for (const end of ['from', 'to'] as const)
        check(['inputs', input.name, 'runs', end], input.runs[end], 'it never starts');
    }
    for (const { name, partition } of job.outputs) {
      for (const { key, value } of partition) {
        // Any other spelling has an error of its own.
        const isDated = /^(date|timestamp)$/.test(key.type) && isTimeSometimes(value);
        if (isDated) check(['outputs', name, 'partition', key.name], value, 'queries on the table fail');
      }
    }
  },
};

/** Nearly every template is one of these, and needs no trial. */
const WHOLE_TIME = /^\$\{\{\s*run\.(time|date)\b[^}]*\}\}$/;

/** Whether a template of the run time alone gives a date or a time for any run time at all. */
export function isTimeSometimes(template: string): boolean {
  if (WHOLE_TIME.test(template)) return true;
  for (const runTime of sampleRunTimes()) {
    if (isTime(template, { name: '', timezone: 'UTC' }, runTime)) return true;
    if (!usesRunTime(template)) break;
  }
  return false;
}

/** Many jobs share a template and a schedule, and each environment asks again. */
const answers = new Map<string, Instant | undefined>();

function firstWithoutTime(job: Job, template: string): Instant | undefined {
  if (WHOLE_TIME.test(template)) return undefined;
  const question = JSON.stringify([template, job.schedule?.cron, job.timezone]);
  if (!answers.has(question)) {
    answers.set(
      question,
      [...sampleRunTimes(job.schedule)].find((runTime) => !isTime(template, job, runTime)),
    );
  }
  return answers.get(question);
}

function isTime(template: string, job: Pick<Job, 'name' | 'timezone' | 'schedule'>, runTime: Instant): boolean {
  try {
    return Boolean(parseTime(expandForRun(template, job, runTime), 'UTC'));
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
