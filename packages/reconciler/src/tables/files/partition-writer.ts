import type { TableName } from '@runyard/catalog';
import type { Placed } from '../../ledger/documents/index.ts';
import type { Owner } from '../../ownership.ts';
import { inParallel } from '../../parallel.ts';
import {
  type Partition,
  PARTITION_BATCH,
  type PartitionFailure,
  PortError,
  type Ports,
  type ReadOnlyTables,
  type TableDefinition,
} from '../../ports/index.ts';
import { hasMarks, marksOfPointer } from '../marks.ts';
import { keyOf } from '../slices.ts';
import { locationOf } from './pointers.ts';

const MOST_TRIES = 5;
const FIRST_PAUSE_MS = 200;

export interface PartitionPlan {
  create: Partition[];
  update: Partition[];
  remove: Partition[];
}

export function partitionOf(owner: Owner, pointer: Placed): Partition {
  return { values: pointer.values, location: locationOf(pointer), parameters: marksOfPointer(owner, pointer) };
}

/** What turns `live` into `wanted`. A live partition that is not wanted goes only if `isStray` says so. */
export function planPartitions(
  wanted: readonly Partition[],
  live: readonly Partition[],
  isStray: (partition: Partition) => boolean,
): PartitionPlan {
  const unmatched = new Map(live.map((partition) => [keyOf(partition), partition]));
  const plan: PartitionPlan = { create: [], update: [], remove: [] };
  for (const partition of wanted) {
    const found = unmatched.get(keyOf(partition));
    unmatched.delete(keyOf(partition));
    if (!found) {
      plan.create.push(partition);
    } else if (found.location !== partition.location || !hasMarks(found.parameters, partition.parameters)) {
      plan.update.push({ ...partition, parameters: { ...found.parameters, ...partition.parameters } });
    }
  }
  return { ...plan, remove: [...unmatched.values()].filter(isStray) };
}

export function touchedBy({ create, update, remove }: PartitionPlan): string[][] {
  return [...create, ...update, ...remove].map(({ values }) => values);
}

export async function readPartitions(
  tables: ReadOnlyTables,
  table: TableName,
  values: readonly string[][],
): Promise<Partition[]> {
  return (await inParallel(chunks(values, PARTITION_BATCH.get), (chunk) => tables.getPartitions(table, chunk))).flat();
}

/** A batch can fail for some of its items inside a success, so only reading back ends this. */
export async function writePartitions(
  { tables, clock }: Pick<Ports, 'tables' | 'clock'>,
  table: TableDefinition,
  first: PartitionPlan,
): Promise<void> {
  let plan = first;
  let failures: PartitionFailure[] = [];
  const send = <T>(
    items: readonly T[],
    size: number,
    call: (chunk: T[]) => Promise<PartitionFailure[]>,
  ): Promise<unknown> =>
    inParallel(chunks(items, size), async (chunk) => {
      const refused = await call(chunk);
      failures.push(...refused);
    });

  for (let tries = 0; touchedBy(plan).length > 0; tries += 1) {
    if (tries === MOST_TRIES) {
      const why = failures[0] ? ` The first was (${failures[0].values.join(', ')}): ${failures[0].why}` : '';
      throw new PortError(
        'transient',
        `${touchedBy(plan).length} partitions of ${table.name} could not be written.${why}`,
      );
    }
    if (tries > 0) await clock.sleep(FIRST_PAUSE_MS * 2 ** (tries - 1));
    failures = [];
    await send(plan.create, PARTITION_BATCH.create, (chunk) => tables.createPartitions(table, chunk));
    await send(plan.update, PARTITION_BATCH.update, (chunk) => tables.updatePartitions(table, chunk));
    const dropped = plan.remove.map(({ values }) => values);
    await send(dropped, PARTITION_BATCH.remove, (chunk) => tables.removePartitions(table.name, chunk));
    plan = planPartitions(
      [...plan.create, ...plan.update],
      await readPartitions(tables, table.name, touchedBy(plan)),
      () => true,
    );
  }
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
