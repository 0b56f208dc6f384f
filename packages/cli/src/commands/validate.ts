import { loadCatalog } from '@runyard/catalog';
import { renderDiagnostics, tally } from '@runyard/views';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';

export function action({ catalogFolder, output }: Invocation, { strict }: { strict?: boolean }): ExitCode {
  const { diagnostics } = loadCatalog(catalogFolder);
  output.result({ diagnostics }, (style) =>
    diagnostics.length === 0
      ? 'The catalog is valid.'
      : `${renderDiagnostics(diagnostics, style)}\n\n${tally(diagnostics)}`,
  );
  return diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning')) ? 1 : 0;
}
