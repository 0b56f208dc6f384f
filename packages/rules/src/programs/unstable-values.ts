import type { Script } from './script.ts';

export interface UnstableValue {
  column: string;
  /** As written, such as `current_date`. */
  call: string;
  kind: 'clock' | 'random';
  offset: number;
}

type Range = [start: number, end: number];

const CLOCK = String.raw`current_(?:date|timestamp)\b|(?:localtimestamp|curdate|now|utcnow|today|unix_timestamp)(?=\(\s*\))|(?:datetime|Timestamp)\.now\b|time\.time\b`;
/** Spark's own `rand()`, `randn()` and `uuid()` give a retried task the same values. These do not. */
const RANDOM = String.raw`random\.(?:rand\w*|choices?|uniform)(?=\()|randint(?=\()|uuid[14](?=\()|randomUUID\b`;
const UNSTABLE = new RegExp(String.raw`\b(?:(${CLOCK})|${RANDOM})`, 'gi');
/** A longer expression is not followed, which keeps the work linear in the size of the script. */
const REACH = 2000;
const MOST_NAMES_FOLLOWED = 50;

/** Where a partition column is computed from the clock or from unseeded randomness. */
export function unstablePartitionValues(script: Script, declaredColumns: string[]): UnstableValue[] {
  if (script.find(UNSTABLE).length === 0) return [];
  const { code } = script;
  const columns = new Set([...declaredColumns, ...partitionColumnsIn(code)].map((name) => name.toLowerCase()));
  return [...columns].flatMap((column) =>
    expressionsFor(column, code).flatMap((range) => {
      const found = unstableCallIn(script, range, new Set());
      return found ? [{ column, ...found }] : [];
    }),
  );
}

/** The columns of a writer's `partitionBy`, which is not a window's, and of SQL's `PARTITION (…)`. */
function partitionColumnsIn(code: string): string[] {
  const lists = code.matchAll(
    /\.write(?:Stream)?\b(?:\s|\\|\.\w+\([^()]*\))*?\.partitionBy\(([^()]*)\)|\bPARTITION(?:ED\s+BY)?\s*\(([^()=]*)\)/gi,
  );
  return [...lists].flatMap(
    ([, python, sql]) => python?.match(/(?<=["'])\w+(?=["'])/g) ?? sql?.match(/(?<=^\s*|,\s*)\w+/g) ?? [],
  );
}

/** What stands in `withColumn("c", …)`, `….alias("c")` and `… AS c`. */
function expressionsFor(column: string, code: string): Range[] {
  if (!/^\w+$/.test(column)) return [];
  const before = new RegExp(String.raw`\.withColumn\(\s*["']${column}["']\s*,`, 'gi');
  const after = new RegExp(String.raw`\.alias\(\s*["']${column}["']\s*\)|\bAS\s+\x60?${column}\b`, 'gi');
  return [
    ...[...code.matchAll(before)].map(({ index, 0: head }) => forwardFrom(code, index + head.length, ',')),
    ...[...code.matchAll(after)].map(({ index }) => backFrom(code, index)),
  ];
}

/** Up to the first `stop` outside brackets, or to the bracket that closes around it. */
function forwardFrom(code: string, start: number, stop: string): Range {
  let end = start;
  for (let depth = 0; end < Math.min(code.length, start + REACH); end++) {
    depth += nesting(code.charAt(end));
    if (depth < 0 || (depth === 0 && code[end] === stop)) break;
  }
  return [start, end];
}

/** Back to the start of the argument, or of the item of a `SELECT`. */
function backFrom(code: string, end: number): Range {
  let start = end;
  for (let depth = 0; start > Math.max(0, end - REACH); start--) {
    depth -= nesting(code.charAt(start - 1));
    const isBoundary = code[start - 1] === ',' || /(?:\bselect| = )$/i.test(code.slice(Math.max(0, start - 7), start));
    if (depth < 0 || (depth === 0 && isBoundary)) break;
  }
  return [start, end];
}

function nesting(character: string): number {
  return '([{'.includes(character) ? 1 : ')]}'.includes(character) ? -1 : 0;
}

/** Looks in the expression, and then in the definitions of the Python names that it uses. */
function unstableCallIn(
  script: Script,
  [start, end]: Range,
  seen: Set<string>,
): Omit<UnstableValue, 'column'> | undefined {
  const text = script.code.slice(start, end);
  for (const { index, 0: call, 1: clock } of text.matchAll(UNSTABLE)) {
    const isSeeded = !clock && !/uuid/i.test(call) && /\bseed\(\s*[^\s)]/.test(script.code);
    // In `args.date or date.today()` the clock is only a fallback for a run by hand.
    const isFallback = /\b(?:or|else)\s+(?:str\()?[\w.]*$|\bdefault=\S*$/.test(text.slice(0, index));
    if (!isSeeded && !(isFallback && script.language === 'python')) {
      return { call, kind: clock ? 'clock' : 'random', offset: start + index };
    }
  }
  if (script.language === 'sql') return undefined;
  for (const [name] of text.matchAll(/(?<![\w."'])[A-Za-z_]\w*(?![\w"'=])/g)) {
    if (seen.has(name) || seen.size >= MOST_NAMES_FOLLOWED) continue;
    const definition = definitionOf(name, script.code);
    const found = definition && unstableCallIn(script, definition, seen.add(name));
    if (found) return found;
  }
  return undefined;
}

/** The value of a name that is assigned once, or the body of a function. A data frame is no value of a column. */
function definitionOf(name: string, code: string): Range | undefined {
  const pattern = String.raw`^([ \t]*)(?:${name}(?::[ \w.]+)?[ \t]*=(?!=)|def ${name}\(.*((?:\n(?:\1[ \t].*)?)*))`;
  const [only, another] = code.matchAll(new RegExp(pattern, 'gm'));
  if (!only || another) return undefined;
  const end = only.index + only[0].length;
  const range: Range = only[2] === undefined ? forwardFrom(code, end, '\n') : [end - only[2].length, end];
  return /\.(?:withColumn|select\w*|read|sql|table|filter|where)\b/.test(code.slice(...range)) ? undefined : range;
}
