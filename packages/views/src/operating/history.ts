import { counted, formatDuration, minuteOf } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type { AttemptFacts, History, HistoryEntry } from '@runyard/insights';
import { runTimeOf, shortCommit, type Setting } from '../setting.ts';
import { blocks, labelled, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, padEnd, truncate } from '../terminal/text.ts';
import { dataName, describeCommit, describeOrigin } from './words.ts';

const COLOUR = { published: 'green', failed: 'red', superseded: 'yellow', cancelled: 'yellow', open: 'cyan' } as const;
const WORD_WIDTH = 12;
const LABEL_WIDTH = 18 + WORD_WIDTH;

export function renderHistory({ job, removed, entries, more }: History, setting: Setting, style: Style): string {
  const { colors, width } = style;
  const timezone = setting.catalog.jobs.get(job)?.timezone ?? 'UTC';
  const room = Math.max(40, width - LABEL_WIDTH);
  const time = (instant: string): string => runTimeOf(setting, job, instant);

  const describe = (entry: HistoryEntry): [word: string, lines: string[]] => {
    switch (entry.kind) {
      case 'change':
        return [colors.magenta('changed'), wrap(describeCommit(entry), room)];
      case 'rollback':
      case 'drop': {
        const by = entry.requestedBy ? `, by ${entry.requestedBy}` : '';
        const [verb, to] = entry.kind === 'drop' ? ['dropped', ''] : ['rolled back', ` to ${entry.attemptId}`];
        return [colors.yellow(verb), wrap(oneLine(`${dataName(entry)}${to}${by}`), room)];
      }
      case 'skip': {
        const span = entry.from === entry.through ? time(entry.from) : `${time(entry.from)} to ${time(entry.through)}`;
        return [colors.yellow('skipped'), wrap(oneLine(`${span}: ${entry.reason}`), room)];
      }
      case 'attempt':
        return [
          colors[COLOUR[entry.outcome]](entry.outcome),
          [
            ...wrap(`${time(entry.runTime)}, ${describeOrigin(entry)}`, room),
            ...wrap(figuresOf(entry), room).map(colors.dim),
            ...(entry.message ? wrap(truncate(oneLine(entry.message), 3 * room), room) : []),
          ],
        ];
    }
  };
  const lines = entries.flatMap((entry) => {
    const [word, text] = describe(entry);
    return labelled(`${colors.dim(minuteOf(entry.at, timezone))}  ${padEnd(word, WORD_WIDTH)}`, text, LABEL_WIDTH);
  });
  const foot = [
    entries.length === 0 ? `${job} has no history yet.` : `Times are in ${timezone}, and costs are estimates.`,
    ...(removed ? [`${job} is no longer in the catalog.`] : []),
    ...(more ? ['--limit shows earlier entries.'] : []),
  ];
  return blocks(lines, wrap(foot.join(' '), width));
}

function figuresOf({ attemptId, commit, written, durationMs, estimatedDollars }: AttemptFacts): string {
  return [
    `${attemptId} at ${shortCommit(commit)}`,
    ...(written.length > 0
      ? [
          counted(
            written.reduce((sum, { rows }) => sum + rows, 0),
            'row',
          ),
        ]
      : []),
    ...(durationMs === undefined ? [] : [formatDuration(durationMs)]),
    ...(estimatedDollars === undefined ? [] : [formatDollars(estimatedDollars)]),
  ].join(', ');
}
