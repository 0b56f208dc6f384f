import { codeLocation } from '@runyard/catalog';
import { renderInspection } from '@runyard/emr';
import type { Step } from '../../events/steps.ts';
import { about, type OpenAttempt, saveAttempt } from '../../jobs/open-attempt.ts';
import type {
  Attempt,
  AttemptIn,
  AttemptOutput,
  CheckResult,
  Ending,
  JobRecord,
  Manifest,
} from '../../ledger/documents/index.ts';
import type { Ledger, ReadOnlyLedger } from '../../ledger/ledger.ts';
import type { Result } from '../../pass/results.ts';
import type { Take, View } from '../../pass/stage.ts';
import { PortError } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { kindOf } from '../../tables/kinds.ts';
import { sliceNameOf } from '../../tables/slices.ts';
import { type Verification, type VerificationContext, verifyOutputs } from '../../tables/verify-outputs.ts';
import { discretionFor } from './discretion.ts';
import { takeSubmission } from './submit.ts';
import { endedAs, failed, stoppedEnding } from './transitions.ts';

type Verifying = OpenAttempt<AttemptIn<'verifying'>>;

/** Decides whether what a successful job run wrote may be published. All of its outputs may, or none (P1). */
export async function verifyAttempt(view: View, take: Take, open: Verifying): Promise<Result[]> {
  const { attempt } = open;
  const end = (ending: Ending, checks: CheckResult[] = []): Promise<Result[]> => {
    const ended = { ...endedAs(attempt, ending, view.ports.clock.now()), checks };
    return take({ record: (ledger) => saveAttempt(ledger, open, ended) });
  };
  const step = (reason: string): Step => ({ kind: 'verify-output', ...about(open), reason });
  const cancelled = stoppedEnding(attempt);
  if (cancelled) return end(cancelled);

  const found = await observe(view, open);
  switch (found.kind) {
    case 'denied':
      // The role that `plan` has may read no data, so it can only say that this comes next.
      return take({ steps: [step('its job run succeeded')], act: () => Promise.reject(found.error) });
    case 'inspect':
      return inspect(view, take, open, found.args);
    case 'refused':
      return end(failed(found.cause, found.message), found.checks);
    case 'verified': {
      const { checks, written, manifests } = found;
      const objection = await firstObjection(view, attempt, manifests);
      if (objection !== undefined) return end(failed('table', objection), checks);
      const record = async (ledger: Ledger): Promise<void> => {
        for (const [name, manifest] of Object.entries(manifests)) await ledger.addManifest(attempt.id, name, manifest);
        // The point of no return: from here on any pass rolls the publication forward.
        await saveAttempt(ledger, open, { ...attempt, state: 'publishing', stop: undefined, checks, written });
      };
      return take({ steps: [step('it fits its contract and passed its checks')], record });
    }
  }
}

async function observe(
  { catalog, ledger, ports }: View,
  { record, attempt }: Verifying,
): Promise<Verification | { kind: 'denied'; error: PortError }> {
  const previous: VerificationContext['previous'] = {};
  for (const output of attempt.outputs) {
    const shape = ledger.table(output.table)?.schema?.shape;
    previous[output.name] = { rows: await baselineRows(ledger, record, output), shape };
  }
  const reportLocation = ledger.layout.inspectionReport(attempt.id);
  const inspected = attempt.inspection !== undefined;
  const discretion = discretionFor(catalog, attempt);
  try {
    return await verifyOutputs(ports.store, attempt.outputs, { previous, reportLocation, inspected, discretion });
  } catch (error) {
    if (error instanceof PortError && error.kind === 'refused') return { kind: 'denied', error };
    throw error;
  }
}

async function inspect({ catalog, ports }: View, take: Take, open: Verifying, args: string[]): Promise<Result[]> {
  const program = await ports.repository.inspector();
  const entryPoint = codeLocation(catalog.environment, program.key);
  const request = renderInspection(open.attempt.main.request, { entryPoint, args });
  const inspection = { engine: ports.engine.name, request, recordedAt: ports.clock.now() };
  const attempt = { ...open.attempt, inspection };
  await take({
    act: ({ uploader }) => uploader.ensure([program]),
    record: (ledger) => saveAttempt(ledger, open, attempt),
  });
  return takeSubmission(take, { ...open, attempt, purpose: 'inspection', submission: inspection });
}

async function firstObjection(
  view: View,
  { id: attemptId, outputs }: Attempt,
  manifests: Record<string, Manifest>,
): Promise<string | undefined> {
  for (const output of outputs) {
    const shape = manifests[output.name]?.shape;
    const sources = sourcesFor(view, output.table, output.adopt);
    const objection =
      shape &&
      (await kindOf(output).objectionTo(sources, await sources.tables.getTable(output.table), {
        attemptId,
        output,
        shape,
      }));
    if (objection !== undefined) return objection;
  }
  return undefined;
}

/** What `maxRowChange` compares with: the data that it replaces or, in a new partition, the job's latest. */
async function baselineRows(
  ledger: ReadOnlyLedger,
  record: JobRecord,
  output: AttemptOutput,
): Promise<number | undefined> {
  if (!output.checks.some(({ kind }) => kind === 'maxRowChange')) return undefined;
  const slice = await (await ledger.slicesOf(output.table)).one(sliceNameOf(output), { only: [] });
  const newest = slice?.versions.find(({ attemptId }) => attemptId === slice.newest.attemptId);
  if (newest) return newest.rows;
  const { lastPublished } = record;
  const latest = lastPublished && (await ledger.findAttempt(record.id, lastPublished.runTime, lastPublished.id));
  return latest?.written.find((written) => written.output === output.name)?.rows;
}
