import { jobNamed } from '@runyard/catalog';
import { parseTime } from '@runyard/core';
import { backfill, previewBackfill } from '@runyard/reconciler';
import { renderBackfillPreview } from '@runyard/views';
import type { BackfillArgs } from '../declarations/backfill.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { makePasses, operate } from '../operations/operation.ts';
import { settingJson } from '../operations/outcome-json.ts';
import { waitingOf } from '../operations/waiting.ts';

export async function action(invocation: Invocation, options: BackfillArgs): Promise<ExitCode> {
  const { missing, downstream, maxRunning } = options;
  const catalog = await openCatalogFor(invocation, options.dryRun ? 'preview-runs' : 'run', options);
  const { name, timezone } = jobNamed(catalog, options.job);
  const [{ from }, { through }] = [parseTime(options.from, timezone), parseTime(options.to, timezone)];
  const range = { job: name, from, to: through, missing, downstream };
  const waiting = waitingOf(options, catalog.environment);

  if (options.dryRun) {
    const { result: parts, setting } = await operate(invocation, catalog, (context) => previewBackfill(context, range));
    invocation.output.result({ ...settingJson(setting), dryRun: true, parts }, (style) =>
      renderBackfillPreview(parts, setting, style),
    );
    return 0;
  }
  return makePasses(
    invocation,
    catalog,
    (context) => backfill(context, { ...range, maxRunning, ...waiting(context) }),
    ({ parts }) => ({ parts }),
  );
}
