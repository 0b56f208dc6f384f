import type { ApplicationSettings, JobDefinition } from '@runyard/catalog';
import type { JobRunRequest } from '@runyard/emr';
import type { LiveTable, Partition } from '@runyard/reconciler';
import type { Outcome } from '../emr/state.ts';
import { partitionKey } from '../memory/tables.ts';
import { aWorld, type World } from '../world/world.ts';
import { restoreFiles, saveFiles, type SavedFiles } from './saved-files.ts';

/** A ledger, with as much of the account around it as a later pass needs. */
export interface SavedWorld {
  now: string;
  files: SavedFiles;
  tables: { table: LiveTable; partitions: Partition[] }[];
  applications: (Partial<ApplicationSettings> & { name?: string; tags: Record<string, string> })[];
  runs: { request: JobRunRequest; endedAs?: Outcome['state'] }[];
}

export function saveWorld({ clock, store, tables, emr, catalog }: World): SavedWorld {
  // The cache is no part of the format: it may be deleted at any time.
  const locations = store.below('').filter((location) => !location.startsWith(`${catalog.environment.state}cache/`));
  return {
    now: clock.now(),
    files: saveFiles(locations.map((location) => [location, store.read(location) ?? new Uint8Array()])),
    tables: [...tables.stored.values()].map(({ table, partitions }) => ({
      table,
      partitions: [...partitions.values()],
    })),
    applications: emr.applications.map(({ name, tags, settings }) => ({
      name,
      tags,
      releaseLabel: settings.releaseLabel,
    })),
    runs: emr.runs.map(({ request, state, endedAt }) => ({
      request,
      endedAs: endedAt === undefined ? undefined : (state as Outcome['state']),
    })),
  };
}

/** The job runs that were open start over, and succeed. */
export function restoreWorld(saved: SavedWorld, jobs: JobDefinition[]): World {
  const world = aWorld({ jobs, now: saved.now });
  const { emr, store, tables } = world;
  // The model numbers what it makes, so the same requests in the same order get the same ids.
  for (const application of saved.applications) {
    emr.call('CreateApplication', {
      ...application,
      type: 'SPARK',
      clientToken: `restored-${emr.applications.length}`,
    });
  }
  for (const { request, endedAs } of saved.runs) {
    emr.call('StartJobRun', request);
    emr.advance();
    const run = emr.runs.at(-1);
    if (run && endedAs) emr.finish(run, { state: endedAs });
  }
  for (const location of store.below('')) store.erase(location);
  for (const [location, body] of restoreFiles(saved.files)) store.write(location, body);
  for (const { table, partitions } of structuredClone(saved.tables)) {
    tables.databases.set(table.name.slice(0, table.name.indexOf('.')), {});
    tables.stored.set(table.name, {
      table,
      partitions: new Map(partitions.map((one) => [partitionKey(one.values), one])),
    });
  }
  // Its processes have the ids of those that wrote the ledger, so let their lease run out.
  world.advance('2m');
  return world;
}
