import { tableRoot } from '@runyard/catalog';
import { newId } from '../attempts/ids.ts';
import { endedAs, saveAttempt, type OpenAttempt } from '../attempts/open-attempt.ts';
import type { AttemptOutput, Ending, TableRecord } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { finishMove, makeMove } from './moves.ts';
import { planPublication } from './plan-publication.ts';
import { nextSchema } from './schema.ts';
import { isWholeTable, sliceNameOf, versionOf } from './slices.ts';

/** Points readers at a verified attempt. It can be repeated from any point. */
export async function publishAttempt(session: Session, open: OpenAttempt): Promise<void> {
  const losses: string[] = [];
  for (const output of open.attempt.outputs) {
    const loss = await session.inTurn(`table ${output.table}`, () => publishOutput(session, open, output));
    if (loss !== undefined) losses.push(loss);
  }
  const isSuperseded = losses.length === open.attempt.outputs.length;
  const ending: Ending = isSuperseded ? { outcome: 'superseded', message: losses.join(' ') } : { outcome: 'published' };
  await saveAttempt(session, open, endedAs(open.attempt, ending, session.now()));
}

/** It gives the reason if something newer is there. */
async function publishOutput(
  session: Session,
  { jobId, attempt }: OpenAttempt,
  output: AttemptOutput,
): Promise<string | undefined> {
  const { ledger } = session;
  const { table } = output;
  await finishMove(session, table);
  const stored = await ledger.slice(table, sliceNameOf(output));
  let slice = stored?.value;
  const isInSlice = slice?.versions.some(({ attemptId }) => attemptId === attempt.id);
  if (isInSlice && slice?.lastMove.id !== (slice && versionOf(slice, attempt.id).moveId)) return undefined;

  const manifest = await ledger.manifest(attempt.id, output.name);
  if (!slice || !isInSlice) {
    const moveId = newId(session.ports, slice?.lastMove.id);
    const plan = planPublication(slice, { jobId, attempt, output, manifest, moveId, now: session.now() });
    if (plan.kind === 'superseded') return plan.message;
    slice = plan.slice;
  }
  const record = { ...(ledger.table(table) ?? (await newTableRecord(session, table))), fixedKeys: slice.fixed.length };
  const incoming = {
    shape: manifest.shape,
    description: output.description,
    attemptId: attempt.id,
    commit: attempt.commit,
  };
  const schema = nextSchema(record.schema, incoming, isWholeTable(slice, attempt.id));
  await makeMove(session, record, { slice, over: stored, schema, adopt: output.adopt });

  const { location, rows } = versionOf(slice, attempt.id);
  const partitions = manifest.shape.partitionKeys.length === 0 ? 0 : slice.lastMove.pointed.length;
  const reason = `${attempt.job} succeeded for ${attempt.runTime}`;
  session.did({ kind: 'publish', table, slice: slice.name, attemptId: attempt.id, location, rows, partitions, reason });
  return undefined;
}

async function newTableRecord(session: Session, name: string): Promise<TableRecord> {
  const inherited = (await session.ports.tables.getTable(name)) !== undefined;
  return { name, root: tableRoot(session.catalog.environment, name), inherited };
}
