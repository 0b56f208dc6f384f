import { type LogEvent, readLogs, sparkUiLink, takeSnapshot } from '@runyard/insights';
import { renderLogHeading, type Setting } from '@runyard/views';
import { plainText } from '@runyard/views/console';
import type { LogsArgs } from '../declarations/logs.ts';
import type { Invocation } from '../frame/invocation.ts';
import { jsonText, type Printer } from '../frame/printer.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';

export async function action(invocation: Invocation, options: LogsArgs): Promise<void> {
  const { output } = invocation;
  const { job, attempt, at, stream, executor, checks, tail, follow } = options;
  const { sources, setting } = await observe(invocation, await openCatalogFor(invocation, 'look'));
  const snapshot = await takeSnapshot(sources);
  if (options.ui) {
    const link = await sparkUiLink(snapshot, job, { attempt, at, checks });
    if (link.reason !== undefined) output.progress(plainText(link.reason));
    output.result(link, () => plainText(link.url ?? ''));
    return;
  }
  const events = readLogs(snapshot, job, { attempt, at, stream, executor, checks, tail, follow });
  await (output.json ? printJson(events, output, job) : printText(events, output, setting));
}

async function printText(events: AsyncIterable<LogEvent>, output: Printer, setting: Setting): Promise<void> {
  for await (const event of events) {
    if (event.kind === 'attempt') output.progress(renderLogHeading(event, setting, output.progressStyle));
    else if (event.kind === 'notice') output.progress(plainText(event.message));
    else if (event.lines.length > 0) await output.stream(`${plainText(event.lines.join('\n'))}\n`);
  }
}

/** One JSON document, written as the lines come, since a log may not fit in memory. */
async function printJson(events: AsyncIterable<LogEvent>, output: Printer, job: string): Promise<void> {
  let about: object = { job };
  const notes: string[] = [];
  let separator = '{"lines":[\n';
  for await (const event of events) {
    if (event.kind === 'attempt') about = { ...event, kind: undefined };
    else if (event.kind === 'notice') notes.push(event.message);
    else if (event.lines.length > 0) {
      await output.stream(separator + event.lines.map((text) => jsonText({ stream: event.stream, text })).join(',\n'));
      separator = ',\n';
    }
  }
  await output.stream(`${separator === ',\n' ? '\n' : separator}],${jsonText({ ...about, notes }).slice(1)}\n`);
}
