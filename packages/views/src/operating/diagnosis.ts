import type { Diagnosis } from '@runyard/insights';
import { runName, type Setting } from '../setting.ts';
import { blocks, indent, labelled, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, plainText, truncate } from '../terminal/text.ts';
import { yamlLines } from './words.ts';

const LABEL_WIDTH = 7;
const LONGEST_LINE = 240;

export function renderDiagnosis(diagnosis: Diagnosis, setting: Setting, style: Style): string {
  const { colors, width } = style;
  const { outcome, message, attemptId, failedChecks, finding } = diagnosis;
  const paint = outcome === 'failed' ? colors.red : outcome === 'published' ? colors.green : colors.yellow;
  const head = `${colors.bold(runName(setting, diagnosis))} ${paint(outcome)} ${colors.dim(`(attempt ${attemptId})`)}`;
  const checks = failedChecks.flatMap(({ output, check, severity, detail, samples }) => [
    ...wrap(`${check} on ${output}${severity === 'warn' ? ' (a warning)' : ''}: ${detail}`, width),
    ...indent(samples.map((row) => colors.dim(truncate(oneLine(row), LONGEST_LINE)))),
  ]);
  const isSound = !finding && checks.length === 0 && message === undefined;
  return blocks(
    [head, ...(message === undefined ? [] : wrap(message, width)), ...(isSound ? ['Nothing is wrong with it.'] : [])],
    checks,
    ...explanation(diagnosis, setting, style),
  );
}

export function explanation(diagnosis: Diagnosis, { flags }: Setting, style: Style): string[][] {
  const { colors, width } = style;
  const { exception, frame, lastOutput, finding, notes, logs, job, attemptId } = diagnosis;
  const prose = (text: string): string[] =>
    wrap(
      text.replace(/"(runyard [^"]+)"/g, (_, command: string) => `"${command}${flags}"`),
      width - LABEL_WIDTH,
    );
  const field = (label: string, lines: string[]): string[] => labelled(colors.bold(label), lines, LABEL_WIDTH);

  const thrown = exception ? wrap([exception.type, exception.message].filter(Boolean).join(': '), width) : [];
  const trace = [
    ...thrown.map(colors.red),
    ...(frame ? [`  at ${colors.bold(`${oneLine(frame.file)}:${frame.line}`)}`] : []),
    ...(frame?.code ? [`    ${truncate(oneLine(frame.code), LONGEST_LINE)}`] : []),
  ];
  const printed = lastOutput.map((line) => truncate(plainText(line), LONGEST_LINE));
  const remedy = finding && [
    ...field('Cause', prose(finding.cause)),
    ...field('Fix', [...prose(finding.fix), ...(finding.yaml ? yamlLines(finding.yaml, style) : [])]),
    ...field(
      'Log',
      logs === undefined ? [] : [`runyard logs ${job} --attempt ${attemptId}${flags}`, colors.dim(oneLine(logs))],
    ),
  ];
  return [
    trace,
    printed.length > 0 ? [colors.dim('It printed last:'), ...indent(printed)] : [],
    [...(remedy ?? []), ...notes.flatMap((note) => field('Note', prose(note)))],
  ];
}
