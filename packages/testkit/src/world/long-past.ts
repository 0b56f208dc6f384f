// Years of publications take too long to make one by one. This writes what the first release would have left of them.
import { type Catalog, expandForRun, MARK, outputOf, tableRoot } from '@runyard/catalog';
import { type Instant, instantAt } from '@runyard/core';
import { LedgerReader, PARTITION_BATCH, type Partition, type Pin, type Tables } from '@runyard/reconciler';
import { aParquetFile } from '../builders/parquet.ts';
import type { MemoryStore } from '../memory/store.ts';
import { Random } from '../memory/random.ts';

interface Place {
  catalog: Catalog;
  store: MemoryStore;
  tables: Tables;
}

/** The latest so many have their files. Nothing reads those of the rest. */
const WITH_FILES = 800;

/** The run times of that many hours or days up to `last`, oldest first. */
export function runTimesUpTo(last: string, count: number, everyMs: number): Instant[] {
  return Array.from({ length: count }, (_, at) => instantAt(Date.parse(last) - (count - 1 - at) * everyMs));
}

/**
 * Gives a table one publication for each run time, none of them collected. With `partitionBy`, each writes a folder
 * of its own. It gives a pin of each.
 */
export async function withLongPast(
  { catalog, store, tables }: Place,
  table: string,
  runTimes: readonly Instant[],
  pinsFor: (at: number) => Pin[] = () => [],
): Promise<Pin[]> {
  const { job, output } = outputOf(catalog, table) ?? {};
  if (!job || !output?.columns) throw new Error(`No job declares the columns of ${table}`);
  const { environment } = catalog;
  const { layout } = new LedgerReader(store, environment.state);
  const [random, root, file] = [
    new Random(runTimes.length),
    tableRoot(environment, table),
    aParquetFile(output.columns, 3),
  ];
  const save = (location: string, fields: object): unknown =>
    store.write(location, JSON.stringify({ formatVersion: 1, writeId: random.text(16), ...fields }));
  const commit = random.text(40);
  const marks = { [MARK.catalog]: catalog.name, [MARK.environment]: environment.name, [MARK.commit]: commit };
  const cadence = job.schedule && `${job.schedule.cron} ${job.schedule.timezone}`;
  const { replace, retain } = output;

  const slices = new Map<string, { pointers: object[]; versions: { replacedAt?: string }[] }>();
  const partitions: Partition[] = [];
  const pins = runTimes.map((runTime, at): Pin => {
    const idAt = (): string => runTime.replace(/[-:Z]/g, '').replace(/[T.]/g, '-') + random.text(6);
    const [attemptId, moveId] = [idAt(), idAt()];
    const fixed = output.partition.map(({ value }) => expandForRun(value, job, runTime));
    const name = output.partition.map(({ key }, index) => `${key.name}=${fixed[index] ?? ''}`).join('/');
    const folders = output.partitionBy.map(() => runTime.slice(0, 13));
    const path = output.partitionBy.map((key) => `${key.name}=${runTime.slice(0, 13)}/`).join('');
    const pointer = { values: [...fixed, ...folders], attemptId, path, rows: 3 };
    const [location, names] = [`${root}${attemptId}/`, { attemptId, jobId: job.name, runTime }];
    const before = slices.get(name) ?? { pointers: [], versions: [] };
    const displaced = replace === 'all' ? before.pointers.splice(0) : [];
    if (displaced.length > 0) Object.assign(before.versions.at(-1) ?? {}, { replacedAt: runTime });
    before.pointers.push(pointer);
    const version = { ...names, output: output.name, commit, location, rows: 3, pins: pinsFor(at), replace, retain };
    before.versions.push({ ...version, publishedAt: runTime, moveId } as object);
    const lastMove = {
      ...names,
      id: moveId,
      at: runTime,
      kind: 'publish',
      table,
      slice: name,
      displaced,
      pointed: [pointer],
    };
    slices.set(name, Object.assign(before, { table, name, fixed, newest: { runTime, attemptId, cadence }, lastMove }));
    const parameters = { ...marks, [MARK.attempt]: attemptId, [MARK.runTime]: runTime };
    partitions.push({ values: pointer.values, location: location + path, parameters });
    if (runTimes.length - at <= WITH_FILES) store.write(`${location}${path}part-00000.parquet`, file);
    return { input: output.name, table, slice: name, attemptId, runTime, location };
  });
  for (const [name, slice] of slices) save(layout.slice(table, name), slice);

  const partitionKeys = [...output.partition.map(({ key }) => key), ...output.partitionBy];
  const shape = { format: output.format, columns: output.columns, partitionKeys };
  const schema = { shape, retiredColumns: [], attemptId: pins.at(-1)?.attemptId, commit };
  const revisedAt = slices.size < runTimes.length ? runTimes.at(-1) : undefined;
  save(layout.record('tables', table), {
    name: table,
    root,
    schema,
    fixedKeys: output.partition.length,
    inherited: false,
    revisedAt,
  });
  const whole = partitionKeys.length === 0 ? partitions.splice(0).at(-1) : undefined;
  const definition = {
    name: table,
    ...shape,
    location: whole?.location ?? root,
    parameters: whole?.parameters ?? marks,
  };
  await tables.ensureDatabase(table.slice(0, table.indexOf('.')), {});
  await tables.createTable(definition);
  for (let at = 0; at < partitions.length; at += PARTITION_BATCH.create) {
    await tables.createPartitions(definition, partitions.slice(at, at + PARTITION_BATCH.create));
  }
  return pins;
}

/** Gives another table the same slices, in pages that share their memory. Its partitions have to be the same too. */
export function withSamePast({ catalog, store }: Omit<Place, 'tables'>, model: string, table: string): void {
  const { layout } = new LedgerReader(store, catalog.environment.state);
  for (const page of store.below(layout.pages(model))) {
    store.write(layout.pages(table) + page.slice(layout.pages(model).length), store.read(page) ?? '');
  }
  const record = JSON.parse(store.readText(layout.record('tables', model)) ?? '') as object;
  store.write(layout.record('tables', table), JSON.stringify({ ...record, name: table }));
}
