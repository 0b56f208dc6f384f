import { addMs, parseDuration, parseTime, UserError, type Instant } from '@runyard/catalog';
import { costOf, takeSnapshot } from '@runyard/insights';
import { renderCost } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { selectedJobs, type SelectionOptions } from '../selection.ts';

export async function action(invocation: Invocation, options: SelectionOptions & { since: string }): Promise<void> {
  const catalog = openCatalog(invocation);
  const jobs = await selectedJobs(invocation, catalog, options);
  const { sources, setting } = await observe(invocation, catalog);
  const from = parseSince(options.since, sources.ports.clock.now());
  const report = await costOf(await takeSnapshot(sources), { from, jobs });
  invocation.output.result(report, (style) => renderCost(report, setting, style));
}

function parseSince(text: string, now: Instant): Instant {
  const ms = parseDuration(text);
  if (ms !== undefined) return addMs(now, -ms);
  if (/^\s*\d{4}-/.test(text)) return parseTime(text, 'UTC').from;
  throw new UserError(`--since "${text}" is not a duration or a date.`, { hint: 'Write 7d, or 2026-12-01.' });
}
