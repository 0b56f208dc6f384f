import { jobNamed } from '@runyard/catalog';
import { runTimeFor } from '@runyard/core';
import { runJob } from '@runyard/reconciler';
import { openCatalog } from '../catalog.ts';
import type { RunArgs } from '../declarations/run.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { makePasses } from '../operations/operation.ts';
import { attemptJson } from '../operations/outcome-json.ts';
import { waitingOf } from '../operations/waiting.ts';
import { systemClock } from '../ports/system.ts';

export function action(invocation: Invocation, options: RunArgs): Promise<ExitCode> {
  const catalog = openCatalog(invocation);
  const job = jobNamed(catalog, options.job);
  const runTime = runTimeFor(job, options.at, systemClock.now());
  const waiting = waitingOf(options, catalog.environment);
  return makePasses(
    invocation,
    catalog,
    { writes: true, allowDirty: options.allowDirty },
    (context) => runJob(context, { job: job.name, runTime, ...waiting }),
    ({ result }) => ({ result: result && attemptJson(result) }),
  );
}
