import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '@runyard/core';
import type { AttemptFacts, CommitFacts, YamlChange } from '@runyard/insights';
import { shortCommit } from '../setting.ts';
import { indent } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, plainText } from '../terminal/text.ts';

/** A length of time in one unit, rounded down: `45s`, `12m`, `30h`, `6d`. */
export function roughly(ms: number): string {
  const [unitMs, unit] =
    ms >= 2 * DAY_MS
      ? [DAY_MS, 'd']
      : ms >= HOUR_MS
        ? [HOUR_MS, 'h']
        : ms >= MINUTE_MS
          ? [MINUTE_MS, 'm']
          : [SECOND_MS, 's'];
  return `${Math.max(0, Math.floor(ms / unitMs))}${unit}`;
}

/** Such as `1a2b3c4 Count by site (<author>, #12)`. */
export function describeCommit({ id, subject, author, pullRequest }: CommitFacts): string {
  return oneLine(`${shortCommit(id)} ${subject} (${author}${pullRequest ? `, #${pullRequest.number}` : ''})`);
}

/** Why an attempt was made, such as `on schedule` or `backfill by ana, try 2`. */
export function describeOrigin({
  origin,
  requestedBy,
  number,
}: Pick<AttemptFacts, 'origin' | 'requestedBy' | 'number'>): string {
  const words = {
    schedule: 'on schedule',
    inputs: 'on new input',
    change: 'on a change',
    stream: 'as a stream',
    run: 'run',
    backfill: 'backfill',
  };
  return oneLine(`${words[origin]}${requestedBy ? ` by ${requestedBy}` : ''}${number > 1 ? `, try ${number}` : ''}`);
}

export function dataName({ table, slice }: { table: string; slice: string }): string {
  return oneLine(`${table} ${slice}`);
}

export function yamlLines({ kind, file, text }: YamlChange, { colors }: Style): string[] {
  const place = file === undefined ? `In the ${kind} definition:` : `In ${oneLine(file)}:`;
  return [colors.dim(place), ...indent(plainText(text).split('\n').map(colors.green))];
}
