import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { isMet, type Figure, type Row } from './row.ts';

export function describeMachine(): string {
  const cores = `${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${cores}, ${memory}, ${process.platform}, Node ${process.versions.node}, load ${loadavg()[0]?.toFixed(1)}`;
}

export function describeRow({ name, title }: Row, figures: Figure[]): string {
  return [`\n${name}: ${title}`, ...figures.map(describeFigure)].join('\n');
}

function describeFigure(figure: Figure): string {
  const { what, readings, value, unit, target } = figure;
  const amount = `${Number.isInteger(value) ? value : value.toFixed(2)} ${unit}`;
  const bound = target && ('atMost' in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`);
  const verdict = target && (isMet(figure) ? 'met' : 'MISSED');
  return `  ${what.padEnd(52)}${amount.padEnd(14)}${(bound ?? '').padEnd(14)}${(verdict ?? '').padEnd(8)}${readings}`;
}
