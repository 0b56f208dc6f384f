import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import { type Catalog, type Job, logsLocation, MARK, tableRoot } from '@runyard/catalog';
import { parseDuration } from '@runyard/core';
import type { EmrRun, Executor, Outcome } from '../emr/state.ts';
import type { MemoryStore } from '../memory/store.ts';
import { writtenBy, type JobScript, type Written } from './job-script.ts';

/** A job run as its script has it. */
export interface Performance {
  run: EmrRun;
  job: Job;
  script: JobScript;
  written: Written[];
}

interface Director {
  catalogAt(commit: string): Catalog;
  scriptFor(job: Job, run: EmrRun): JobScript;
}

interface InspectionPlan {
  report: string;
  outputs: { name: string; location: string; samples?: string; checks: unknown[] }[];
}

/** Stands in for Spark: each job run writes what its script says, where its request says. */
export class ScriptedSpark {
  /** By the location of each of their outputs. */
  readonly performances = new Map<string, Performance>();
  readonly #store: MemoryStore;
  readonly #director: Director;
  readonly #running = new Map<EmrRun, { endsAtMs: number; end: () => void }>();

  constructor(store: MemoryStore, director: Director) {
    this.#store = store;
    this.#director = director;
  }

  readonly executor: Executor = (run, finish) => {
    // Someone else's job run just goes on.
    if (!(MARK.attempt in run.tags)) return;
    const { script, act } = isInspection(run) ? this.#inspect(run) : this.#perform(run);
    const { endsAs = 'SUCCESS', takes = '10s', stateDetails } = script;
    const takesMs = parseDuration(takes);
    if (takesMs === undefined) throw new Error(`A job run cannot take "${takes}"`);
    const limitMs = (run.request.executionTimeoutMinutes ?? 720) * 60_000 || Infinity;
    if (endsAs === 'never' || takesMs > limitMs) return;

    const endsAtMs = run.since + takesMs;
    const outcome: Outcome = {
      state: endsAs,
      stateDetails: stateDetails ?? (endsAs === 'FAILED' ? 'ExitCode: 1' : ''),
    };
    const end = (): void => {
      act();
      finish(outcome);
      run.endedAt = endsAtMs;
    };
    this.#running.set(run, { endsAtMs, end });
  };

  /** Ends the job runs whose time has come. One that is being cancelled may still get there first. */
  catchUp(nowMs: number): void {
    for (const [run, { endsAtMs, end }] of this.#running) {
      if (run.endedAt === undefined && endsAtMs > nowMs) continue;
      this.#running.delete(run);
      const wasCancelledInTime = run.state === 'CANCELLING' && endsAtMs > run.since + CANCEL_TAKES_HOLD_MS;
      if (run.endedAt === undefined && !wasCancelledInTime) end();
    }
  }

  #perform(run: EmrRun): { script: JobScript; act: () => void } {
    const catalog = this.#director.catalogAt(run.tags[MARK.commit] ?? '');
    const job = catalog.jobs.get(run.tags[MARK.job] ?? '');
    if (!job) throw new Error(`The job run ${run.request.name} names no job of its commit`);
    const asked = this.#director.scriptFor(job, run);
    const script: JobScript = job.mode === 'streaming' ? { endsAs: 'never', ...asked } : asked;
    const written = job.outputs.map((output) =>
      writtenBy(script, output, locationIn(run, tableRoot(catalog.environment, output.table))),
    );
    for (const { location } of written) this.performances.set(location, { run, job, script, written });

    const write = (files: Written['files']): void => {
      for (const [location, body] of files) this.#store.write(location, body);
    };
    // Tasks commit one by one, so a job run that is still going has some of its files in place.
    for (const { files } of written) write(files.slice(0, 1));
    if (script.log !== undefined) {
      const folder = `${logsLocation(catalog.environment)}applications/${run.applicationId}/jobs/${run.id}/`;
      write([[`${folder}SPARK_DRIVER/stderr.gz`, gzipSync(script.log)]]);
    }
    return {
      script,
      act: () => {
        for (const { files } of written) write(files.slice(1));
      },
    };
  }

  #inspect(run: EmrRun): { script: JobScript; act: () => void } {
    const plan = JSON.parse(argumentsOf(run)[0] ?? '') as InspectionPlan;
    const write = (location: string, outputs: object[]): unknown =>
      this.#store.write(location, JSON.stringify({ version: 1, outputs: Object.assign({}, ...outputs) as object }));
    const act = (): void => {
      const reports = plan.outputs.map(({ name, location, samples, checks }) => {
        const written = this.performances.get(location)?.written.find((one) => one.location === location);
        const withRows = { [name]: reportOn(written, checks, true) };
        // The first release's plan names no place for samples, and its inspector put them in the report.
        if (samples === undefined) return withRows;
        const withoutRows = { [name]: reportOn(written, checks, false) };
        if (!isDeepStrictEqual(withRows, withoutRows)) write(samples, [withRows]);
        return withoutRows;
      });
      write(plan.report, reports);
    };
    return { script: { endsAs: this.performances.get(plan.outputs[0]?.location ?? '')?.script.inspectionEndsAs }, act };
  }
}

function reportOn(written: Written | undefined, checks: unknown[], withRows: boolean): object {
  const { folders = [], rowsPerFolder: rows = 0, offendingRows: count = 0, sample = '' } = written ?? {};
  return {
    rows: {
      partitions: folders.map((folder) => ({ values: valuesIn(folder), rows })),
      malformed: { count: 0, samples: [] },
      checks: checks.map(() => ({ count, samples: withRows && count > 0 ? [sample] : [] })),
    },
  };
}

const CANCEL_TAKES_HOLD_MS = 2000;

export function isInspection({ request: { jobDriver } }: EmrRun): boolean {
  return 'sparkSubmit' in jobDriver && jobDriver.sparkSubmit.entryPoint.endsWith('/inspect_output.py');
}

export function argumentsOf({ request: { jobDriver } }: EmrRun): string[] {
  return 'sparkSubmit' in jobDriver ? (jobDriver.sparkSubmit.entryPointArguments ?? []) : [];
}

/** The values in a path such as `site=a/kind=b/`. */
export function valuesIn(folder: string): string[] {
  return [...folder.matchAll(/=([^/]*)\//g)].map(([, value = '']) => decodeURIComponent(value));
}

/** Where below a table's root the request tells the job to write. */
function locationIn({ request }: EmrRun, root: string): string {
  const text = JSON.stringify([request.jobDriver, request.configurationOverrides]);
  const at = text.indexOf(root);
  if (at < 0) throw new Error(`The job run ${request.name} is given no location below ${root}`);
  return root + (/^[^/"\\]*\/?/.exec(text.slice(at + root.length))?.[0] ?? '');
}
