// What is known to go wrong is refused before a job run is paid for. The run times stay queued until someone mends it.
import { UserError } from '@runyard/core';
import { itsJob } from '../../events/subjects.ts';
import { waiting } from '../../jobs/waiting.ts';
import type { Pin, Placed, Run } from '../../ledger/documents/index.ts';
import { inParallel, Memo } from '../../parallel.ts';
import { eachIsolated, type Failure } from '../../pass/results.ts';
import type { View } from '../../pass/stage.ts';
import type { LiveTable } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { kindOf, TABLE_KINDS } from '../../tables/kinds.ts';
import { describeLoss } from '../../tables/slices.ts';
import { planOutputs, type Start } from './plan-attempt.ts';
import type { Held } from './plan-readiness.ts';
import { digestOfPins, type Signs } from './rest.ts';

/** Sorts after the id of every attempt, as the next one will. */
const NEXT_ID = '~';

/** Data whose files were never counted takes a read of each footer, which a long span cannot afford. */
const FEW_PINS = 8;

/** The runs whose output a table would not take. */
export async function refusedByTables(
  view: View,
  tables: Memo<LiveTable | undefined>,
  ready: readonly Start[],
): Promise<(Held & { error: UserError })[]> {
  const { catalog, ledger, ports } = view;
  const errorFor = async (start: Start): Promise<UserError | undefined> => {
    for (const output of planOutputs(catalog, start, { id: NEXT_ID, commit: ports.repository.commit })) {
      const { table } = output;
      const live = await tables.get(`${table} ${ledger.table(table)?.moveId ?? ''}`, () =>
        ports.tables.getTable(table),
      );
      const [kind, sources] = [kindOf(output), sourcesFor(view, table)];
      const refusal = kind.refusalOf(live, sources.claim);
      if (refusal) return refusal;
      const objection = await kind.objectionTo(sources, live, { attemptId: NEXT_ID, output });
      if (objection !== undefined) return new UserError(objection);
    }
    return undefined;
  };
  const refused = [];
  for (const start of ready) {
    const error = await errorFor(start);
    if (error) refused.push({ ...start, ...waiting(asReason(error.message), true), error });
  }
  return refused;
}

/**
 * Admits runs, and holds back those whose pinned files are gone (P9). It looks only at the inputs of runs that have
 * room, and then gives the room of those that it holds back to others. One whose files were gone before is looked at
 * without room too, or each attempt of its job would make it seem to be on its way, and it would never rest.
 */
export async function withInputsThere(
  view: View,
  queues: readonly { ready: readonly Start[]; signs?: Signs }[],
  admit: (ready: Start[][]) => { starts: Start[]; held: Held[] },
): Promise<{ starts: Start[]; held: Held[]; unread: Failure[] }> {
  const losses = new Memo<Placed[]>();
  const [looked, out] = [new Set<Run>(), new Set<Run>()];
  const [gone, unread]: [Held[], Failure[]] = [[], []];
  const signsOf = new Map(queues.map(({ ready, signs }) => [ready[0]?.job, signs]));
  const suspects = queues.flatMap(({ ready }) => ready.filter(({ run }) => run.waiting?.lost));
  for (;;) {
    const { starts, held } = admit(queues.map(({ ready }) => ready.filter(({ run }) => !out.has(run))));
    const fresh = [...suspects, ...starts.filter(({ run }) => !run.waiting?.lost)].filter(
      ({ run, pins }) => pins.length > 0 && !looked.has(run),
    );
    if (fresh.length === 0) return { starts, held: [...held, ...gone], unread };
    const look = async (start: Start): Promise<never[]> => {
      looked.add(start.run);
      out.add(start.run);
      const loss = await firstLoss(view, losses, start.pins);
      if (loss === undefined) out.delete(start.run);
      else {
        const seen = signsOf.get(start.job)?.(undefined);
        gone.push({ ...start, ...waiting(asReason(loss), true), seen, lost: digestOfPins(start) });
      }
      return [];
    };
    unread.push(...(await eachIsolated(fresh, itsJob, look)));
  }
}

async function firstLoss(
  { ledger, ports }: View,
  losses: Memo<Placed[]>,
  pins: readonly Pin[],
): Promise<string | undefined> {
  let loss: string | undefined;
  await inParallel(pins, async ({ table, slice: name }) => {
    const record = ledger.table(table);
    if (loss !== undefined || !record) return;
    const lost = await losses.get(`${table} ${name}`, async () => {
      const slice = await (await ledger.slices(record)).one(name);
      return TABLE_KINDS[record.kind].lost(
        ports.store,
        slice?.pointers ?? [],
        pins.length <= FEW_PINS ? record.schema?.shape : undefined,
      );
    });
    if (lost.length > 0) loss ??= describeLoss(table, lost);
  });
  return loss;
}

function asReason(sentence: string): string {
  return sentence.charAt(0).toLowerCase() + sentence.slice(1).replace(/\.$/, '');
}
