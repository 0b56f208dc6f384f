import { DAY_MS, instantAt } from '@runyard/core';
import {
  aJob,
  anAwsEnvironment,
  anOutput,
  anOutsideInput,
  BY_DAY,
  catalogFiles,
  runTimesUpTo,
  withLongPast,
  withSamePast,
} from '@runyard/testkit';
import { Account } from '../account/account.ts';
import { contextOf, settle } from '../account/settle.ts';
import { ENVIRONMENT } from '../catalogs/environment.ts';
import { COLUMNS } from '../catalogs/graph.ts';
import { inProject, runyard, timed } from '../measuring/commands.ts';
import { peakMbIn, watched } from '../measuring/memory.ts';
import type { Figure, Row } from '../measuring/row.ts';

const [JOBS, PARTITIONS, PASSES] = [1000, 1000, 5];
/** So many jobs have so many run times that wait for a file. */
const STUCK = { jobs: 100, months: 100 };

const tableOf = (index: number): string => `gold.table_${index}`;

export const longPast: Row = {
  name: 'long-past',
  title: 'An idle pass over 1,000 jobs with a million partitions, and 10,000 run times stuck for over a day',
  measure() {
    const account = new Account();
    return account.serving((env) =>
      inProject({ files: files(), env }, async (project) => {
        const { catalog, ports } = contextOf(project, account);
        const [place, model] = [{ catalog, store: account.store, tables: ports.tables }, tableOf(JOBS - 1)];
        await withLongPast(place, model, runTimesUpTo('2018-01-01T02:00:00Z', PARTITIONS - 1, DAY_MS));
        await settle(project, account, { agoMs: 2 * DAY_MS, publishing: JOBS - STUCK.jobs });
        await settle(project, account, { publishing: JOBS - STUCK.jobs });
        const { table, partitions } = account.glue.tables.get(model) ?? {};
        for (let index = 0; table && partitions && index < JOBS - 1; index++) {
          withSamePast(place, model, tableOf(index));
          account.glue.tables.set(tableOf(index), { table: { ...table, Name: `table_${index}` }, partitions });
        }

        const passes = [];
        // The first saves the copy of the records, so it is not idle.
        for (let made = 0; made <= PASSES; made++) {
          account.takeCalls();
          const result = await timed(project, watched(runyard('reconcile', '-e', 'prod')));
          const calls = account.takeCalls();
          const mb = calls.reduce((sum, { replyBytes }) => sum + replyBytes, 0) / 1e6;
          passes.push({ calls: calls.length, mb: Number(mb.toFixed(2)), peakMb: peakMbIn(result) });
        }
        const idle = passes.slice(1);
        const most = (
          what: string,
          field: keyof (typeof idle)[number],
          unit: 'calls' | 'MB',
          atMost: number,
        ): Figure => {
          const values = idle.map((pass) => pass[field]);
          return {
            what: `${what}, the most of ${PASSES} passes`,
            readings: values.join(', '),
            value: Math.max(...values),
            unit,
            target: { atMost },
          };
        };
        return [
          most('AWS calls', 'calls', 'calls', 60),
          most('Replies', 'mb', 'MB', 5),
          most('Peak memory', 'peakMb', 'MB', 300),
        ];
      }),
    );
  },
};

function files(): Record<string, string> {
  const today = new Date();
  const start = instantAt(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() - STUCK.months + 1, 1));
  const jobs = Array.from({ length: JOBS }, (_, index) =>
    aJob({
      name: `job-${index}`,
      application: `app-${index % 20}`,
      schedule: { cron: '0 0 1 * *', start: index < STUCK.jobs ? start : undefined, catchUp: 'all' },
      inputs:
        index < STUCK.jobs
          ? [anOutsideInput({ location: `s3://raw/${index}/\${{ run.date }}/`, waitFor: 'done' })]
          : [],
      outputs: [
        anOutput({
          table: tableOf(index),
          partition: BY_DAY,
          columns: COLUMNS,
        }),
      ],
      spark: { args: ['--output', '${{ outputs.status.location }}'] },
    }),
  );
  const catalog = catalogFiles({ jobs, environment: anAwsEnvironment(ENVIRONMENT) });
  return Object.fromEntries(Object.entries(catalog).map(([path, text]) => [`jobs/${path}`, text]));
}
