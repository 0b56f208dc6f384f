import { renderInspection } from '@runyard/emr';
import { ensureUploaded } from '../definitions/code.ts';
import type { AttemptOutput, JobRecord, TableShape } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { objectionTo } from '../publishing/claim.ts';
import { sliceNameOf, versionOf } from '../publishing/slices.ts';
import { verifyOutputs } from '../verifying/index.ts';
import { about, endedAs, saveAttempt, type OpenAttempt } from './open-attempt.ts';
import { failed, stoppedEnding } from './plan.ts';
import { submit } from './submit.ts';

/** Decides whether what a successful job run wrote may be published. All of its outputs may, or none (P1). */
export async function verifyAttempt(session: Session, open: OpenAttempt): Promise<void> {
  const { ledger, ports } = session;
  const { attempt } = open;
  const cancelled = stoppedEnding(attempt);
  if (cancelled) return saveAttempt(session, open, endedAs(attempt, cancelled, session.now()));

  const previous: Record<string, { rows?: number; shape?: TableShape }> = {};
  for (const output of attempt.outputs) {
    previous[output.name] = {
      rows: await baselineRows(session, open.record, output),
      shape: ledger.table(output.table)?.schema?.shape,
    };
  }
  const verdict = await verifyOutputs(ports.store, attempt.outputs, {
    previous,
    reportLocation: ledger.layout.inspectionReport(attempt.id),
    inspected: attempt.inspection !== undefined,
  });

  if (verdict.kind === 'inspect') {
    const entryPoint = await ensureUploaded(session, await ports.repository.inspector());
    const request = renderInspection(attempt.main.request, { entryPoint, args: verdict.args });
    await saveAttempt(session, open, { ...attempt, inspection: { request, recordedAt: session.now() } });
    await submit(session, open);
    return;
  }
  const checked = { ...attempt, checks: verdict.checks };
  if (verdict.kind === 'refused') {
    return saveAttempt(session, open, endedAs(checked, failed(verdict.cause, verdict.message), session.now()));
  }
  const manifests = attempt.outputs.flatMap((output) => {
    const manifest = verdict.manifests[output.name];
    return manifest ? [{ output, manifest }] : [];
  });
  for (const { output, manifest } of manifests) {
    const objection = await objectionTo(session, attempt, output, manifest.shape);
    if (objection !== undefined)
      return saveAttempt(session, open, endedAs(checked, failed('table', objection), session.now()));
  }
  for (const { output, manifest } of manifests) await ledger.addManifest(attempt.id, output.name, manifest);
  // The point of no return: from here on any pass rolls the publication forward.
  await saveAttempt(session, open, { ...checked, written: verdict.written, state: 'publishing' });
  session.did({ kind: 'verify-output', ...about(open), reason: 'it fits its contract and passed its checks' });
}

/** What `maxRowChange` compares with: the data that it replaces or, in a new partition, the job's latest. */
async function baselineRows(
  { ledger }: Session,
  record: JobRecord,
  output: AttemptOutput,
): Promise<number | undefined> {
  if (!output.checks.some(({ kind }) => kind === 'maxRowChange')) return undefined;
  const slice = (await ledger.slice(output.table, sliceNameOf(output)))?.value;
  if (slice) return versionOf(slice, slice.newest.attemptId).rows;
  const { lastPublished } = record;
  const latest = lastPublished && (await ledger.findAttempt(record.id, lastPublished.runTime, lastPublished.id));
  return latest?.written.find((written) => written.output === output.name)?.rows;
}
