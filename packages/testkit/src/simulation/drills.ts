// What chance seldom brings together, played out on the first job's first table. The oracles do the judging.
import { DAY_MS, MINUTE_MS, UserError } from '@runyard/core';
import { apply, collectGarbage, drop } from '@runyard/reconciler';
import type { Checkout } from '../world/account.ts';
import type { JobBlueprint } from './blueprint.ts';
import { erase, putFilesBack } from './erasures.ts';
import type { Stagehand } from './interludes.ts';
import { type Operation, recentRunTimes, runOf } from './operations.ts';

/** It leaves the default branch valid. */
export async function drill({ evidence, say, mend, commit, alone }: Stagehand): Promise<void> {
  if (evidence.account.head.repository.invalid) mend();
  const blueprint = structuredClone(evidence.blueprintOf());
  const [producer, consumer] = blueprint.jobs.filter(({ removed }) => !removed);
  const table = producer?.tables[0];
  if (!producer?.beat || !table) return;
  const [earlier = '', latest = ''] = recentRunTimes(evidence, blueprint, producer).slice(-2);

  const attempt = ({ name, perform }: Operation, checkout?: Checkout): Promise<unknown> =>
    alone(
      name,
      (context) =>
        perform(context).catch((error: unknown) => {
          if (!(error instanceof UserError)) throw error;
        }),
      checkout,
    );
  const run = (job: JobBlueprint, runTime: string, wait: boolean): Promise<unknown> =>
    attempt(runOf(evidence, job, runTime, { wait, timeoutMs: 5 * MINUTE_MS }));

  await run(producer, latest, true);
  if (consumer?.reads !== undefined) {
    say("Drill: a consumer's input is deleted");
    const shown = [...evidence.pointers.values()].filter((pointer) => pointer.table === table.name);
    erase(
      evidence,
      shown.flatMap(({ location }) => (evidence.writerOf(location) ? evidence.account.store.below(location) : [])),
    );
    await run(consumer, latest, false);
    putFilesBack(evidence);
  }
  if (table.bySite) {
    say('Drill: a partition is dropped under an open attempt');
    await run(producer, latest, false);
    const options = { table: table.name, partition: { site: 'a' } };
    await attempt({ name: 'drop', perform: (context) => drop(context, options) });
  }
  say('Drill: gc runs from a checkout with a shorter retention');
  const old = evidence.account.head;
  table.retain.forMs = DAY_MS;
  commit(structuredClone(blueprint), 'changes a retention');
  await attempt({ name: 'apply', perform: apply });
  await run(producer, latest, true);
  await attempt({ name: 'gc', perform: collectGarbage }, old);

  say('Drill: a column gets another type');
  table.columns.note = table.columns.note === 'double' ? 'string' : 'double';
  table.allowBreakingChange = true;
  commit(blueprint, 'gives a column another type');
  await run(producer, earlier, true);
}
