import type { Context, Outcome } from '@runyard/reconciler';
import { renderOutcome, type Setting } from '@runyard/views';
import type { ExitCode } from '../frame/declaration.ts';
import { errorJson } from '../frame/failure.ts';
import type { Invocation } from '../frame/invocation.ts';
import { connect } from '../ports/connect.ts';
import { currentActor } from '../ports/system.ts';
import type { AdmittedCatalog } from './open.ts';
import { outcomeJson } from './outcome-json.ts';
import { ProgressDisplay } from './progress.ts';
import { summarizeError, summarizeOutcome } from './summary.ts';

/** Calls the reconciler, and shows its events as they come. */
export async function operate<Result>(
  invocation: Invocation,
  catalog: AdmittedCatalog,
  call: (context: Context) => Promise<Result>,
): Promise<{ result: Result; setting: Setting }> {
  const ports = await connect(invocation, catalog, catalog.repository);
  const setting = { catalog, commit: ports.repository.commit, flags: flagsOf(invocation) };
  const progress = new ProgressDisplay(invocation.output, setting, ports);
  try {
    const result = await call({
      catalog,
      ports,
      actor: currentActor(process.env),
      emit: (event) => progress.show(event),
    });
    return { result, setting };
  } finally {
    await progress.close();
  }
}

/** For the operations that make passes. They all report alike; `more` adds a command's own fields to the JSON. */
export async function makePasses<Result extends Outcome>(
  invocation: Invocation,
  catalog: AdmittedCatalog,
  call: (context: Context) => Promise<Result>,
  more: (outcome: Result) => object = () => ({}),
): Promise<ExitCode> {
  const { result, setting } = await operate(invocation, catalog, call).catch(async (error: unknown) => {
    await summarizeError(error);
    throw error;
  });
  const { invalid } = catalog.repository;
  // Only what would have deployed it fails for an invalid catalog.
  const refusal = invalid && result.problems.some(({ subject }) => subject === 'catalog') && errorJson(invalid.error);
  invocation.output.result({ ...outcomeJson(result, setting), ...more(result), ...refusal }, (style) =>
    renderOutcome(result, setting, style),
  );
  await summarizeOutcome(result, setting);
  return result.ok ? 0 : 1;
}

/** For a command whose result lists its steps and problems, which progress would only repeat. */
export function withoutProgress(context: Context): Context {
  const emit: Context['emit'] = (event) => {
    if (event.kind === 'warning' || event.kind === 'waiting-for-lease') context.emit(event);
  };
  return { ...context, emit };
}

export function flagsOf({ catalogFolder, environment }: Invocation): string {
  const folder = /^[\w./-]+$/.test(catalogFolder) ? catalogFolder : `'${catalogFolder.replaceAll("'", `'\\''`)}'`;
  return (catalogFolder === 'jobs' ? '' : ` -C ${folder}`) + (environment === 'local' ? '' : ` -e ${environment}`);
}
