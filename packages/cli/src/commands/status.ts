import { SECOND_MS } from '@runyard/core';
import { statusOf, takeSnapshot } from '@runyard/insights';
import { PortError } from '@runyard/reconciler';
import { renderStatus } from '@runyard/views';
import type { StatusArgs } from '../declarations/status.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: StatusArgs): Promise<void> {
  const { output } = invocation;
  const catalog = await openCatalogFor(invocation, 'look');
  const jobs = await selectedJobs(invocation, catalog, options);
  const { sources, setting } = await observe(invocation, catalog);
  const view = { ...setting, all: options.all };
  let shown: string | undefined;
  const show = async (): Promise<void> => {
    const status = await statusOf(await takeSnapshot(sources), { jobs });
    if (options.watch && output.isLive && !output.json) {
      output.live(renderStatus(status, view, output.progressStyle).split('\n'));
      return;
    }
    // A log or a pipe gets the status again only when it has changed.
    const content = JSON.stringify({ ...status, at: undefined });
    if (content !== shown) output.result(status, (style) => renderStatus(status, view, style));
    shown = content;
  };

  await show();
  while (options.watch) {
    await sources.ports.clock.sleep(Math.max(SECOND_MS, sources.ports.engine.pollMs));
    await show().catch((error: unknown) => {
      if (!(error instanceof PortError && error.kind === 'transient')) throw error;
      output.progress(error.message);
    });
  }
}
