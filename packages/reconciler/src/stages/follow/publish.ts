import { tableRoot } from '@runyard/catalog';
import type { TableStep } from '../../events/steps.ts';
import { itsJob } from '../../events/subjects.ts';
import { type OpenAttempt, saveAttempt } from '../../jobs/open-attempt.ts';
import type { AttemptIn, AttemptOutput, Ending, TableRecord } from '../../ledger/documents/index.ts';
import type { Mutex } from '../../parallel.ts';
import { failuresIn, isolated, type Result } from '../../pass/results.ts';
import type { Take, View } from '../../pass/stage.ts';
import type { Placement, SliceState } from '../../tables/kind.ts';
import { kindNameOf, kindOf } from '../../tables/kinds.ts';
import { partitionsMoved } from '../../tables/moves.ts';
import { sliceNameOf, versionOf } from '../../tables/slices.ts';
import { finishMove, makeMove, type PlannedMove, stampFor } from './moves.ts';
import { endedAs } from './transitions.ts';

type Publishing = OpenAttempt<AttemptIn<'publishing'>>;

/** Points readers at a verified attempt. It can be repeated from any point. A table has one move at a time. */
export async function publishAttempt(view: View, take: Take, tables: Mutex, open: Publishing): Promise<Result[]> {
  const { attempt } = open;
  const losses: string[] = [];
  const results: Result[] = [];
  const publish = async (output: AttemptOutput): Promise<Result[]> => {
    results.push(...(await finishMove(view, take, output.table)));
    const placement = await place(view, open, output);
    if (placement.kind === 'superseded') losses.push(placement.message);
    return placement.kind === 'move' ? makeMove(view, take, placement) : [];
  };
  for (const output of attempt.outputs) {
    results.push(...(await isolated(itsJob(open), () => tables.hold(output.table, () => publish(output)))));
    if (failuresIn(results).length > 0) return results;
  }
  const isSuperseded = losses.length === attempt.outputs.length;
  const ending: Ending = isSuperseded ? { outcome: 'superseded', message: losses.join(' ') } : { outcome: 'published' };
  const ended = endedAs(attempt, ending, view.ports.clock.now());
  return take({ results, record: (ledger) => saveAttempt(ledger, open, ended) });
}

async function place(
  view: View,
  { jobId, attempt }: Publishing,
  output: AttemptOutput,
): Promise<Exclude<Placement, SliceState> | ({ kind: 'move' } & PlannedMove)> {
  const { ledger, ports } = view;
  const { table, adopt } = output;
  const known = ledger.table(table);
  const over = await ledger.slice(table, sliceNameOf(output));
  const manifest = await ledger.manifest(attempt.id, output.name);
  const publication = { jobId, attempt, output, manifest, stamp: stampFor(ports, known, over?.value) };
  const placement = kindOf(output).publish({ slice: over?.value, schema: known?.schema }, publication);
  if (placement.kind !== 'move') return placement;

  const { slice } = placement;
  const record = { ...(known ?? (await newTableRecord(view, output))), fixedKeys: slice.fixed.length };
  const { location, rows } = versionOf(slice, attempt.id);
  const step: TableStep = {
    kind: 'publish',
    table,
    slice: slice.name,
    attemptId: attempt.id,
    location,
    rows,
    partitions: partitionsMoved(slice),
    reason: `${attempt.job} succeeded for ${attempt.runTime}`,
  };
  return { ...placement, record, over, adopt, step };
}

async function newTableRecord({ catalog, ports }: View, output: AttemptOutput): Promise<TableRecord> {
  const name = output.table;
  const inherited = (await ports.tables.getTable(name)) !== undefined;
  return { name, kind: kindNameOf(output), root: tableRoot(catalog.environment, name), inherited, sequence: 0 };
}
