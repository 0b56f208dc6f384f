import { tableRoot } from '@runyard/catalog';
import { itsJob } from '../../events/subjects.ts';
import { type OpenAttempt, saveAttempt } from '../../jobs/open-attempt.ts';
import type { AttemptIn, AttemptOutput, Ending, TableRecord } from '../../ledger/documents/index.ts';
import type { Mutex } from '../../parallel.ts';
import { failuresIn, isolated, type Result } from '../../pass/results.ts';
import type { Take, View } from '../../pass/stage.ts';
import type { Placement } from '../../tables/kind.ts';
import { kindNameOf, kindOf } from '../../tables/kinds.ts';
import { sliceNameOf } from '../../tables/slices.ts';
import { DataLost, makeMove, settle, stampFor } from '../moves/moves.ts';
import { endedAs, failed } from './transitions.ts';

type Publishing = OpenAttempt<AttemptIn<'publishing'>>;

/** Points readers at a verified attempt. It can be repeated from any point. A table has one move at a time. */
export async function publishAttempt(view: View, take: Take, tables: Mutex, open: Publishing): Promise<Result[]> {
  const { attempt } = open;
  const losses: Extract<Placement, { kind: 'superseded' }>[] = [];
  const results: Result[] = [];
  const publish = async (output: AttemptOutput): Promise<Result[]> => {
    if (view.ledger.table(output.table)?.pending) results.push(...(await settle(view, take, output.table)).results);
    const placement = await place(view, open, output);
    if (placement.kind === 'superseded') losses.push(placement);
    if (placement.kind !== 'move') return [];
    return makeMove(
      view,
      take,
      view.ledger.table(output.table) ?? (await newTableRecord(view, output)),
      placement.intent,
    );
  };
  const end = (ending: Ending): Promise<Result[]> =>
    take({ results, record: (ledger) => saveAttempt(ledger, open, endedAs(attempt, ending, view.ports.clock.now())) });
  for (const output of attempt.outputs) {
    const own = await isolated(itsJob(open), () => tables.hold(output.table, () => publish(output)));
    const [failure] = failuresIn(own);
    if (failure?.error instanceof DataLost) return end(failed('output', failure.error.message));
    results.push(...own);
    if (failure) return results;
  }
  if (losses.length < attempt.outputs.length) return end({ outcome: 'published' });
  const message = losses.map((loss) => loss.message).join(' ');
  const ahead = losses.flatMap(({ by = '' }) => (by > view.ports.clock.now() ? by : []));
  return end({ outcome: 'superseded', message, ...(ahead.length > 0 && { ahead }) });
}

async function place(
  { ledger, ports }: View,
  { jobId, attempt }: Publishing,
  output: AttemptOutput,
): Promise<Placement> {
  const record = ledger.table(output.table);
  const manifest = await ledger.manifest(attempt.id, output.name);
  const only = output.replace === 'written' ? manifest.partitions.map(({ values }) => values) : undefined;
  const slice = await (await ledger.slicesOf(output.table)).one(sliceNameOf(output), { only, also: [attempt.id] });
  const stamp = stampFor(ports, record, slice);
  return kindOf(output).publish({ slice, record }, { jobId, attempt, output, manifest, stamp });
}

async function newTableRecord({ catalog, ports }: View, output: AttemptOutput): Promise<TableRecord> {
  const name = output.table;
  const inherited = (await ports.tables.getTable(name)) !== undefined;
  return {
    name,
    kind: kindNameOf(output),
    root: tableRoot(catalog.environment, name),
    inherited,
    pages: [],
    sequence: 0,
  };
}
