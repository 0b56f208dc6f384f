import { exceptionOf, levelOf, type Frame, type Trace } from './trace.ts';

const THROWN =
  /^(?:Exception in thread "[^"]*" |Caused by: |: )?((?:[a-z_][\w$]*\.)+[\w$]*(?:Exception|Error|Throwable)[\w$]*)(?::\s?(.*))?$/;
const FRAME = /^\s+at (?:[\w.@-]*\/+)?([\w$.<>]+)\(([^():]+):(\d+)\)/;
const LIBRARY =
  /^(?:java|javax|jdk|sun|scala|kotlin|py4j|shaded|io\.netty|io\.delta|org\.(?:apache|codehaus|sparkproject|postgresql)|com\.(?:sun|amazon|amazonaws|google|fasterxml|esotericsoftware|twitter|univocity|mysql|microsoft)|software\.amazon)\./;

/** The exception that ended a JVM: the main thread's or, failing that, the last one that was logged as an error. */
export function lastJvmTrace(lines: readonly string[]): Trace | undefined {
  let start = lines.findLastIndex((line) => line.startsWith('Exception in thread "main" '));
  if (start < 0) {
    const logged = lines.flatMap((line, at) =>
      THROWN.test(line) && /ERROR|FATAL/.test(levelOf(lines[at - 1] ?? '') ?? '') ? [at] : [],
    );
    // The errors that follow an OutOfMemoryError come from the shutdown that it set off.
    start = logged.findLast((at) => lines[at]?.includes('OutOfMemoryError')) ?? logged.at(-1) ?? -1;
  }
  if (start < 0) return undefined;
  const end = lines.findIndex((line, at) => at > start && levelOf(line) !== undefined);
  return jvmTrace(lines.slice(start, end < 0 ? undefined : end));
}

/** Reads one stack trace with its causes. */
export function jvmTrace(lines: readonly string[]): Trace | undefined {
  const starts = lines.flatMap((line, at) => (THROWN.test(line) ? [at] : []));
  const root = starts.at(-1);
  if (root === undefined) return undefined;
  const [, type = '', message = ''] = THROWN.exec(lines[root] ?? '') ?? [];
  const text = lines.filter((line) => !/^\s+(?:at |\.\.\. \d+ more)/.test(line)).join('\n');
  // A cause leaves out the frames that it shares with the exception around it.
  const frame = starts.map((at, index) => firstOwnFrame(lines.slice(at, starts[index + 1]))).findLast(Boolean);
  return {
    exception: exceptionOf(type, [message, ...lines.slice(root + 1)]),
    frame,
    text,
    isFromTask: /Lost task|ExecutorLostFailure/.test(text),
  };
}

function firstOwnFrame(lines: readonly string[]): Frame | undefined {
  for (const text of lines) {
    const [, method, file, line] = FRAME.exec(text) ?? [];
    if (method && file && !LIBRARY.test(method)) return { file, line: Number(line) };
  }
  return undefined;
}
