import { lastJvmTrace } from './jvm.ts';
import { lastPythonTrace, lostItsJvm } from './python.ts';
import { exceptionOf, type Frame, type Trace } from './trace.ts';

/** What ended a driver, from the ends of its two streams. Python writes to either, depending on the engine. */
export function findTrace(stdout: readonly string[], stderr: readonly string[]): Trace | undefined {
  const python = lastPythonTrace(stdout) ?? lastPythonTrace(stderr);
  if (python && !lostItsJvm(python))
    return { ...python, frame: sqlFrame([...stdout, ...stderr], python) ?? python.frame };
  const jvm = lastJvmTrace(stderr) ?? lastJvmTrace(stdout) ?? hiveTrace(stderr);
  const trace = jvm ?? python;
  return trace && { ...trace, frame: sqlFrame([...stdout, ...stderr], trace) ?? python?.frame ?? trace.frame };
}

/**
 * Where the Spark job that never finished was called. A driver that dies takes Python's traceback with it, and this is
 * then all that points at the user's code.
 */
export function unfinishedCall(stderr: readonly string[]): Frame | undefined {
  const latest = stderr.findLast((line) => /: (?:Starting job|Job \d+ (?:finished|failed)): /.test(line)) ?? '';
  const [, file, line] = /(?:Starting job|failed): \w+ at (.+\.(?:py|scala|java)):([1-9]\d*)/.exec(latest) ?? [];
  const isOwn = file !== undefined && !/MethodAccessor|FutureTask|sql_runner\.py$|\/pyspark\//.test(file);
  return isOwn ? { file, line: Number(line) } : undefined;
}

/** The SQL runner names the statement that failed, and pads it so that Spark's line numbers are the file's. */
function sqlFrame(lines: readonly string[], { text }: Trace): Frame | undefined {
  const named = lines.findLast((line) => line.startsWith('Statement at '));
  const [, file, first] = /^Statement at (.+):(\d+) failed$/.exec(named ?? '') ?? [];
  if (file === undefined) return undefined;
  return { file, line: Number(/\bline (\d+),? pos(?:ition)? \d+/.exec(text)?.[1] ?? first) };
}

function hiveTrace(lines: readonly string[]): Trace | undefined {
  const text = lines.findLast((line) => line.startsWith('FAILED: '));
  const [, type, message = ''] = /^FAILED: (\w+Exception|Execution Error),? (.*)/.exec(text ?? '') ?? [];
  return type && text ? { exception: exceptionOf(type, [message]), text, isFromTask: false } : undefined;
}
