// From version 1 to 2. A migration never changes once released, so it uses none of today's schemas.
import * as v from 'valibot';

const Fields = v.looseObject({});
const Attempt = v.looseObject({ main: Fields, inspection: v.optional(Fields) });
const OpenAttempt = v.looseObject({ ...Attempt.entries, state: v.string(), ended: v.optional(Fields) });
const Summary = v.optional(
  v.object({ id: v.string(), runTime: v.string(), endedAt: v.string(), ending: v.object({ outcome: v.string() }) }),
);
const Alerts = v.object({
  entries: v.array(v.looseObject({ key: v.string(), told: v.record(v.string(), v.string()) })),
});
const Job = v.looseObject({ runs: v.array(v.looseObject({ attempt: v.optional(OpenAttempt) })) });
const Table = v.looseObject({ revisedAt: v.optional(v.string()) });

/** Every command that writes reads this one first, so its version shuts an older Runyard out of the whole ledger. */
export function deployment(document: unknown): unknown {
  return { ...v.parse(Fields, document), isOutdated: true };
}

/** An open attempt keeps only the fields of its state. A backfill's list of run times is still a valid one. */
export function job(document: unknown, location: string): unknown {
  const record = v.parse(Job, document);
  const runs = record.runs.map((run) => (run.attempt ? { ...run, attempt: openAttempt(run.attempt, location) } : run));
  return { ...record, runs, ...aheadIn(document) };
}

/** Its newest publication came before its run time, and no run has got past it since. */
function aheadIn(document: unknown): object {
  const { last, lastPublished } = v.parse(v.object({ last: Summary, lastPublished: Summary }), document);
  if (!lastPublished || lastPublished.runTime <= lastPublished.endedAt) return {};
  if (last?.ending.outcome === 'published' && last.id !== lastPublished.id) return {};
  return { ahead: [{ runTime: lastPublished.runTime, publishedAt: lastPublished.endedAt, freed: [] }] };
}

/** The entries of a job's run times share one topic. Whether one is over is judged anew, as `suspend` used to end it. */
export function alerts(document: unknown): unknown {
  const entries = v.parse(Alerts, document).entries.map((entry) => ({
    ...entry,
    topic: entry.key.replace(/\/(failed|late)\/[^/]+$/, '/data'),
    told: Object.fromEntries(
      Object.entries(entry.told).map(([sink, heard]) => [sink, heard === 'firing' ? heard : 'over']),
    ),
  }));
  return { entries };
}

/** A submission names its engine. There were two, and only EMR Serverless kept its ledger in S3. */
export function attempt(document: unknown, location: string): object {
  const { main, inspection, ...rest } = v.parse(Attempt, document);
  const engine = location.startsWith('s3://') ? 'emr-serverless' : 'local';
  return { ...rest, main: { ...main, engine }, ...(inspection && { inspection: { ...inspection, engine } }) };
}

/** Its slices stay where they are until it has `pages`. What is stale after its revisions is still to be worked out. */
export function table(document: unknown): unknown {
  const record = v.parse(Table, document);
  const changed = [{ from: '0000-01-01T00:00:00.000Z', through: '9999-12-31T23:59:59.999Z', isRevised: true }];
  return { ...record, kind: 'files', sequence: 0, ...(record.revisedAt !== undefined && { changed }) };
}

export function move(document: unknown): unknown {
  return { ...v.parse(Fields, document), sequence: 0 };
}

function openAttempt(open: v.InferOutput<typeof OpenAttempt>, location: string): unknown {
  const { stop, checks, written, ended, ...rest } = open;
  const common = attempt(rest, location);
  // All that could be left of a `stop` by then is a timeout that came too late to matter.
  if (open.state === 'publishing') return { ...common, checks, written };
  const outcome = open.state === 'ending' && { checks, written, endedAt: ended?.at, ending: ended?.ending };
  return { ...common, ...(stop !== undefined && { stop }), ...outcome };
}
