import { loadCatalog } from '@runyard/rules';
import { renderDiagnostics, tally } from '@runyard/views/console';
import type { ValidateArgs } from '../declarations/validate.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { optimizeForShortRun } from '../frame/v8-settings.ts';

export async function action(invocation: Invocation, { strict }: ValidateArgs): Promise<ExitCode> {
  const { catalogFolder, environment, environmentGiven, output } = invocation;
  optimizeForShortRun();
  const loaded = loadCatalog(catalogFolder);
  const { diagnostics } = loaded;
  const isValid = diagnostics.every(({ severity }) => severity !== 'error');
  const passes = isValid && !(strict && diagnostics.some(({ severity }) => severity === 'warning'));
  // Every environment is checked whatever --env says, but a misspelt one must not pass for checked.
  if (isValid && environmentGiven) loaded.resolve(environment);

  output.result({ diagnostics }, (style) => {
    if (diagnostics.length === 0) return 'The catalog is valid.';
    const verdict = passes
      ? 'The catalog is valid, with'
      : isValid
        ? 'The catalog fails --strict, with'
        : 'The catalog has';
    return `${renderDiagnostics(diagnostics, style)}\n\n${verdict} ${tally(diagnostics)}.`;
  });
  if (process.env.GITHUB_ACTIONS === 'true')
    (await import('../review/github.ts')).reportDiagnostics(invocation, diagnostics);
  return passes ? 0 : 1;
}
