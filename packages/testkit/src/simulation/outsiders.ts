// What others do in the account, behind Runyard's back.
import { MARK } from '@runyard/catalog';
import { renderApplication } from '@runyard/emr';
import { columnsOf } from '../builders/parquet.ts';
import type { Random } from '../memory/random.ts';
import { partitionKey } from '../memory/tables.ts';
import { CATALOG_NAME, ENVIRONMENT, fixedValuesOf, partitionKeysOf } from './blueprint.ts';
import type { Evidence } from './evidence.ts';
import { isOurs } from './oracles/only-ours.ts';

const ELSEWHERE = 's3://acme-other/exports/';

/** What was there first. Some of it has the very names that the catalog wants. */
export function moveInNeighbours({ account, tables }: Evidence, random: Random): void {
  const { catalog } = account.head;
  const [first] = catalog.applications.values();
  const name = first && renderApplication(catalog, first, { commit: '', clientToken: '' }).name;
  const marks = (catalog: string, environment: string): Record<string, string> => ({
    [MARK.catalog]: catalog,
    [MARK.environment]: environment,
    [MARK.application]: 'etl',
  });
  const applications = [
    { chance: 0.4, name: 'notebooks', tags: {} },
    { chance: 0.3, name, tags: marks('billing', ENVIRONMENT.name) },
    { chance: 0.3, name, tags: marks(CATALOG_NAME, 'staging') },
    { chance: 0.04, name, tags: {} },
  ];
  for (const [index, { chance, ...application }] of applications.entries()) {
    const request = { ...application, releaseLabel: 'emr-7.10.0', type: 'SPARK', clientToken: `neighbour-${index}` };
    if (random.chance(chance)) account.emr.call('CreateApplication', request);
  }

  for (const { table } of tables) {
    const root = ENVIRONMENT.warehouse + table.name.replace('.', '/');
    account.store.write(`${root}/by-hand/part-0.parquet`, 'theirs');
    account.store.write(`${root}_copy/part-0.parquet`, 'theirs');
    if (!random.chance(0.04)) continue;
    account.tables.stored.set(table.name, {
      table: {
        name: table.name,
        location: ELSEWHERE,
        format: 'parquet',
        columns: columnsOf(table.columns),
        partitionKeys: partitionKeysOf(table).map((name) => ({ name, type: 'string' })),
        parameters: {},
        version: '0',
        hidesPointers: false,
      },
      partitions: new Map(),
    });
  }
}

/** Does something, and says what, unless there was nothing to do it to. */
export function meddle(evidence: Evidence, random: Random): string | undefined {
  const what = random.chance(0.4) ? 'moves a pointer' : random.pick(Object.keys(MEDDLING));
  const isDone = MEDDLING[what]?.(evidence, random);
  evidence.noticeDisturbance();
  return isDone ? what : undefined;
}

/** Each gives false where it finds nothing to meddle with. */
const MEDDLING: Record<string, (evidence: Evidence, random: Random) => boolean> = {
  'moves a pointer': (evidence, random) => {
    const pointers = [...evidence.pointers.values()].filter(({ location }) => evidence.writerOf(location));
    if (pointers.length === 0) return false;
    const { table, values } = random.pick(pointers);
    const stored = evidence.account.tables.stored.get(table);
    const location = random.pick([
      ELSEWHERE,
      ...evidence.attempts.flatMap(({ locations }) => locations.get(table) ?? []),
    ]);
    const partition = stored?.partitions.get(partitionKey(values));
    if (partition) partition.location = location;
    else if (stored) stored.table = { ...stored.table, location, version: `${Number(stored.table.version) + 1}` };
    return true;
  },

  'drops a partition': ({ account }, random) => {
    const found = [...account.tables.stored.values()].flatMap(({ partitions }) =>
      [...partitions].filter(([, { parameters }]) => isOurs(parameters)).map(([key]) => ({ partitions, key })),
    );
    if (found.length === 0) return false;
    const { partitions, key } = random.pick(found);
    return partitions.delete(key);
  },

  'adds a partition of their own': ({ account, tables }, random) => {
    const { table } = random.pick(tables);
    const values = [...fixedValuesOf(table, '1999-01-01T00:00'), ...(table.bySite ? ['theirs'] : [])];
    const partitions = values.length > 0 ? account.tables.stored.get(table.name)?.partitions : undefined;
    return partitions?.set(partitionKey(values), { values, location: ELSEWHERE, parameters: {} }) !== undefined;
  },

  'starts a job run on our application': ({ account: { emr } }, random) => {
    const application = emr.applications.find(
      ({ state, settings }) => state === 'STARTED' && /spark/i.test(settings.type),
    );
    if (!application) return false;
    emr.call('StartJobRun', {
      applicationId: application.id,
      clientToken: random.text(16),
      name: 'ad-hoc',
      executionRoleArn: ENVIRONMENT.executionRole,
      executionTimeoutMinutes: 30,
      jobDriver: { sparkSubmit: { entryPoint: `${ELSEWHERE}query.py` } },
    });
    return true;
  },

  'deletes the wake-ups': ({ account: { scheduler } }) => {
    scheduler.wakeUps.clear();
    return true;
  },
};
