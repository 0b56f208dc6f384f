import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';

export interface ScaffoldedFile {
  path: string;
  /** `kept`: a different file was already there. */
  outcome: 'written' | 'unchanged' | 'kept';
}

interface Scaffolding {
  files: ScaffoldedFile[];
  warnings: string[];
  catalog: string;
  /** Whether the catalog is the example, written just now. */
  isNew: boolean;
}

/** What `init` did, and what to try next. */
export function renderScaffolding({ files, warnings, catalog, isNew }: Scaffolding, { colors }: Style): string {
  const paths = (outcome: ScaffoldedFile['outcome']): string[] =>
    files.filter((file) => file.outcome === outcome).map(({ path }) => oneLine(path));
  const [written, kept] = [paths('written'), paths('kept')];
  const flag = catalog === 'jobs' ? '' : ` -C ${/^[\w./-]+$/.test(catalog) ? catalog : JSON.stringify(catalog)}`;
  const next = (command: string, effect: string): string =>
    `  ${colors.bold(`runyard${flag} ${command.padEnd(24)}`)} ${effect}`;

  const sections = [
    written.map((path) => `${colors.green('wrote')} ${path}`),
    kept.map((path) => `${colors.yellow('kept')}  ${path}`),
    kept.length > 0
      ? ["What was kept differs from Runyard's. To take Runyard's, move yours away and run init again."]
      : [],
    written.length + kept.length === 0 ? ['Everything is already in place.'] : [],
    warnings.map((warning) => `${colors.yellow('warning:')} ${oneLine(warning)}`),
    isNew
      ? [
          'Next:',
          next('reconcile --wait', 'run the example on local Spark'),
          next('show gold.sensor_status', 'see a table that it published'),
          next('bootstrap --help', 'take it to AWS'),
        ]
      : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n');
}
