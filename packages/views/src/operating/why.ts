import { counted, formatDuration } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type { Provenance, Why } from '@runyard/insights';
import type { VisibleData } from '@runyard/reconciler';
import { runTimeOf, shortCommit, type Setting } from '../setting.ts';
import { blocks, indent, labelled, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine } from '../terminal/text.ts';
import { dataName, describeCommit, describeOrigin } from './words.ts';

const LABEL_WIDTH = 11;
/** Of a span of run times, the latest stand for the rest. */
const MOST_PINS_OF_AN_INPUT = 2;

export function renderWhy(why: Why, setting: Setting, style: Style): string {
  const { colors, width } = style;
  const { table, at, data, omitted, lineage, notes } = why;
  const byData = new Map(lineage.map((each) => [`${each.table} ${each.attemptId}`, each]));
  const drawn = new Set<Provenance>();

  const draw = (made: Provenance | undefined, room: number, visible?: VisibleData): string[] => {
    if (!made) return [];
    if (drawn.has(made)) return [colors.dim(`the attempt ${made.attemptId}, as above`)];
    drawn.add(made);
    const own = fieldsOf(made, setting, visible).flatMap(([label, ...texts]) =>
      labelled(
        colors.dim(label),
        texts.flatMap((text) => wrap(oneLine(text), Math.max(40, room - LABEL_WIDTH))),
        LABEL_WIDTH,
      ),
    );
    const inputs = [...new Set(made.inputs.map(({ input }) => input))].flatMap((name) => {
      const pins = made.inputs.filter(({ input }) => input === name);
      const shown = [...pins.filter(({ change }) => !change), ...pins.filter(({ change }) => change)].slice(
        -MOST_PINS_OF_AN_INPUT,
      );
      const lines = shown.flatMap((pin) => [
        '',
        `read ${colors.bold(dataName(pin))} as ${name}${pin.change ? colors.yellow(`, which was ${pin.change} since`) : ''}`,
        ...indent(draw(byData.get(`${pin.table} ${pin.attemptId}`), room - 2)),
      ]);
      return pins.length > shown.length
        ? [...lines, colors.dim(`and ${pins.length - shown.length} more as ${name}; --json has them`)]
        : lines;
    });
    return [...own, ...inputs];
  };

  const trees = data.map((visible) => {
    const made = byData.get(`${table} ${visible.attemptId}`);
    const extent = visible.partitions.length > 1 ? ` in ${counted(visible.partitions.length, 'partition')}` : '';
    const when = at ? `, as of ${runTimeOf(setting, made?.job ?? '', at.replace(/\.\d+/, '.000'))}` : '';
    const head = `${colors.bold(dataName({ table, slice: visible.slice }))}: ${counted(visible.rows, 'row')}${extent}${when}`;
    return [head, ...indent(draw(made, width - 2, visible))];
  });
  const rest =
    omitted > 0
      ? [`${counted(omitted, 'more attempt')} wrote other partitions. Choose with --partition, or raise --limit.`]
      : [];
  return blocks(
    ...trees,
    [...rest, ...notes].flatMap((note) => wrap(note, width)),
  );
}

function fieldsOf(
  made: Provenance,
  setting: Setting,
  visible: VisibleData | undefined,
): [label: string, ...texts: string[]][] {
  const { job, commit, commitFacts, lastChange, durationMs, estimatedDollars } = made;
  const time = (instant: string): string => runTimeOf(setting, job, instant);
  const { rollback } = visible ?? {};
  const run = [
    `${made.jobRunId ?? 'unknown'} on ${made.application}`,
    ...(durationMs === undefined ? [] : [formatDuration(durationMs)]),
    ...(estimatedDollars === undefined ? [] : [`${formatDollars(estimatedDollars)} (estimated)`]),
  ];
  const unknown =
    commit === 'uncommitted'
      ? 'none: the catalog was not in git'
      : `${shortCommit(commit)}, which this clone does not have`;
  const change = lastChange?.id === commitFacts?.id ? undefined : lastChange;
  const link = (facts: Provenance['commitFacts']): string[] => (facts?.pullRequest?.url ? [facts.pullRequest.url] : []);
  return [
    ['Job', `${job} ${time(made.runTime)}, ${describeOrigin(made)}`],
    ['Attempt', made.attemptId + (made.collected ? ', whose files gc has deleted' : '')],
    ['Published', time(made.publishedAt)],
    [
      'Restored',
      ...(rollback
        ? [`${time(rollback.at)}, in a rollback${rollback.requestedBy ? ` by ${rollback.requestedBy}` : ''}`]
        : []),
    ],
    ['Job run', run.join(', ')],
    [
      'Commit',
      commitFacts ? describeCommit(commitFacts) : unknown,
      ...link(commitFacts),
      ...(commit.endsWith('-dirty') ? ['with changes that were not committed'] : []),
    ],
    ['Last edit', ...(change ? [describeCommit(change), ...link(change)] : [])],
    [
      'Checks',
      ...made.checks.map(({ check, passed, detail }) => `${passed ? 'passed' : 'warned'} ${check} (${detail})`),
    ],
  ];
}
