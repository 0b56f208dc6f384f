import type { Event } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import { draftOn } from '../ledger/draft.ts';
import { Ledger } from '../ledger/ledger.ts';
import { type Context, type Gate, viewOf } from './pass.ts';
import type { Result } from './results.ts';
import type { Take, View } from './stage.ts';

/** What a pass would do. `view` has the ledger as it would leave it. */
export interface Forecast {
  view: View;
  /** The jobs' records as they really are. */
  jobs: ReadonlyMap<string, JobRecord>;
  steps: Step[];
  news: Event[];
  results: Result[];
}

/** Runs the stages of a pass, and none of their acts. It takes no lease, so a read-only role will do. */
export async function foresee({ catalog, ports }: Context, gate: Gate): Promise<Forecast> {
  const ledger = new Ledger(draftOn(ports.store, ports.clock), catalog.environment.state, ports.host);
  const view = viewOf(catalog, ledger, ports);
  await ledger.refresh();
  const forecast: Forecast = { view, jobs: new Map(ledger.records.jobs), steps: [], news: [], results: [] };
  const submitted = new Set<string>();
  for (const stage of await gate(view)) {
    const steps: Step[] = [];
    const take: Take = async ({ record, ...change }) => {
      for (const step of change.steps ?? []) {
        // Nothing is sent here, so a later stage finds the same request still unsent.
        if (step.kind !== 'submit-run' || !submitted.has(step.attemptId)) steps.push(step);
        if (step.kind === 'submit-run') submitted.add(step.attemptId);
      }
      forecast.news.push(...Object.values(change.news ?? {}));
      await record?.(ledger);
      return change.results ?? [];
    };
    forecast.results = forecast.results.concat(await stage(view, take, forecast.results));
    forecast.steps = forecast.steps.concat(steps.sort((a, b) => orderOf(a).localeCompare(orderOf(b))));
  }
  return forecast;
}

/** Subjects that are observed side by side would otherwise come in the order of the replies. */
function orderOf(step: Step): string {
  if ('attemptId' in step && step.kind !== 'delete-data' && step.kind !== 'spare-data') return step.attemptId;
  if ('table' in step) return step.table;
  return 'application' in step ? step.application : '';
}
