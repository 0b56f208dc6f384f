import { jobNamed } from '@runyard/catalog';
import { runTimeFor } from '@runyard/core';
import { runJob } from '@runyard/reconciler';
import type { RunArgs } from '../declarations/run.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { makePasses } from '../operations/operation.ts';
import { attemptJson } from '../operations/outcome-json.ts';
import { waitingOf } from '../operations/waiting.ts';
import { systemClock } from '../ports/system.ts';

export async function action(invocation: Invocation, options: RunArgs): Promise<ExitCode> {
  const catalog = await openCatalogFor(invocation, 'run', options);
  const job = jobNamed(catalog, options.job);
  // A bad `--at` is refused before anything is opened. Without one, the environment's clock says what is latest.
  const asked = options.at === undefined ? undefined : runTimeFor(job, options.at, systemClock.now());
  const waiting = waitingOf(options, catalog.environment);
  return makePasses(
    invocation,
    catalog,
    (context) => {
      const runTime = asked ?? runTimeFor(job, undefined, context.ports.clock.now());
      return runJob(context, { job: job.name, runTime, replaceFuture: options.replaceFuture, ...waiting(context) });
    },
    ({ result }) => ({ result: result && attemptJson(result) }),
  );
}
