import { instantAt } from '@runyard/core';
import { LedgerReader } from '@runyard/reconciler';
import { Account, type TimedCall } from '../account/account.ts';
import { ENVIRONMENT } from '../catalogs/environment.ts';
import { settle } from '../account/settle.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf, type GraphNode } from '../catalogs/graph.ts';
import { inProject, runyard, timed } from '../measuring/commands.ts';
import type { Row } from '../measuring/row.ts';

const PASSES = 5;
const ATTEMPTS_A_JOB = 100;

export const idleCalls: Row = {
  name: 'idle-calls',
  title: 'An idle pass over 1,000 jobs on 20 applications, with 100,000 past attempts',
  measure() {
    const account = new Account();
    const graph = graphOf(1000);
    return account.serving((env) =>
      inProject({ files: catalogFiles(graph), env }, async (project) => {
        const pass = async (): Promise<TimedCall[]> => {
          await timed(project, runyard('reconcile', '-e', 'prod'));
          return account.takeCalls();
        };
        await settle(project, account);
        addHistory(account, graph);
        // This one creates the wake-ups, so it is not idle.
        await pass();
        let worst: TimedCall[] = [];
        for (let made = 0; made < PASSES; made++) {
          const calls = await pass();
          if (calls.length > worst.length) worst = calls;
        }
        const services = worst.map(({ service }) => service).sort();
        const readings = [...new Set(services)]
          .map((service) => `${service} ${services.filter((other) => other === service).length}`)
          .join(', ');
        const what = `AWS calls, the most of ${PASSES} passes`;
        return [{ what, readings, value: worst.length, unit: 'calls', target: { atMost: 60 } }];
      }),
    );
  },
};

/** Copies each job's one closed attempt to earlier run times. */
function addHistory({ store }: Account, graph: GraphNode[]): void {
  const { layout } = new LedgerReader(store, ENVIRONMENT.state);
  for (const { name } of graph) {
    const closed = store.read(store.below(layout.attempts(name))[0] ?? '');
    if (!closed) throw new Error(`${name} has no attempt to copy.`);
    for (let day = 1; day <= ATTEMPTS_A_JOB; day++) {
      store.write(`${layout.attempts(name, instantAt(Date.UTC(2025, 0, day)))}old-${day}.published.json`, closed);
    }
  }
}
