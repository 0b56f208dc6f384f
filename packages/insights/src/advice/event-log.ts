import type { Store, StoredObject } from '@runyard/reconciler';
import type { RunLogs } from '../logs/files.ts';
import { DamagedFileError } from '../streams/damage.ts';
import { contentOf } from '../streams/decompress.ts';
import { LineSplitter } from '../streams/lines.ts';
import type { SparkEvent } from './events.ts';
import { Profiler, type RunProfile } from './profile.ts';

/** The plan of a large query runs to megabytes. An event beyond this is passed over. */
const LONGEST_EVENT = 16 * 1024 * 1024;

/** Half of a log is events that advice has no use for, and these are not even parsed. */
const UNUSED = /^\{"Event":"SparkListener(?:TaskStart|JobStart|StageSubmitted|BlockUpdated)"/;

/** Streams a job run's event log into a profile. `undefined` if it has none. */
export async function profileOf(store: Store, logs: RunLogs): Promise<RunProfile | undefined> {
  const files = eventLogFiles(logs);
  if (files.length === 0) return undefined;
  const profiler = new Profiler();
  let isWhole = true;
  const take = (lines: string[]): void => {
    for (const line of lines) {
      if (UNUSED.test(line)) continue;
      try {
        profiler.add(JSON.parse(line) as SparkEvent);
      } catch {
        // A line that is cut short, or an event of another shape, costs only itself.
        isWhole = false;
      }
    }
  };
  for (const file of files) {
    const splitter = new LineSplitter(LONGEST_EVENT);
    try {
      for await (const chunk of contentOf(store, file.location)) take(splitter.push(chunk));
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      isWhole = false;
    }
    take(splitter.end());
  }
  return profiler.finish(isWhole);
}

/** In order: a rolled log's `events_<n>_<run>`, or the single file of one that is not rolled. */
function eventLogFiles(logs: RunLogs): StoredObject[] {
  const folder = `${logs.location}sparklogs/`;
  return logs.objects
    .flatMap((object) => {
      const name = object.location.slice(object.location.lastIndexOf('/') + 1);
      if (!object.location.startsWith(folder) || /^(?:$|[._]|appstatus_)/.test(name)) return [];
      const index = /^events_(\d+)_/.exec(name)?.[1] ?? '';
      return [{ object, order: `${object.location.slice(0, -name.length)}${index.padStart(10, '0')}${name}` }];
    })
    .sort((a, b) => (a.order < b.order ? -1 : 1))
    .map(({ object }) => object);
}
