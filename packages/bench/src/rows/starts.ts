import { Account } from '../account/account.ts';
import { deploy } from '../account/settle.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { inProject, runyard, timed } from '../measuring/commands.ts';
import { ratio, type Row } from '../measuring/row.ts';

const RUNS = 300;
/** `StartJobRun` has a burst of 25, and then allows one call a second. */
const LEAST_SECONDS = RUNS - 25;

export const starts: Row = {
  name: 'starts',
  title: "300 runs due at once, under AWS's rate quotas, with 30 ms added to each call",
  overlaps: true,
  measure() {
    const account = new Account();
    return account.serving((env) =>
      inProject({ files: catalogFiles(graphOf(RUNS, 1)), env }, async (project) => {
        await deploy(project, account);
        account.emr.rateLimits = true;
        account.delayMs = 30;
        const began = performance.now();
        await timed(project, runyard('reconcile', '-e', 'prod'));

        const calls = account.takeCalls();
        const last = calls.findLast(({ action, status }) => action === 'StartJobRun' && status === 200);
        const seconds = ((last?.answeredAt ?? NaN) - began) / 1000;
        const throttled = calls.filter(({ status }) => status === 429).length;
        return [
          ratio("the command's start to the last start / the least", seconds, LEAST_SECONDS, { atMost: 1.05 }),
          {
            what: 'runs not started',
            readings: `${throttled} calls throttled`,
            value: RUNS - new Set(account.emr.runs.map(({ request }) => request.name)).size,
            unit: 'runs',
            target: { atMost: 0 },
          },
        ];
      }),
    );
  },
};
