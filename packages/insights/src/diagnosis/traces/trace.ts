/** A failure as a log tells it, cut down to what a person needs. */
export interface Trace {
  /** The exception at the bottom of the chain of causes. */
  exception: Exception;
  /** The innermost frame that is the user's own code. */
  frame?: Frame;
  /** Every exception of the chain, without the frames. Signatures are looked for here. */
  text: string;
  /** Whether it came out of a task, and so on an executor. */
  isFromTask: boolean;
}

export interface Exception {
  /** Without its package, such as `AnalysisException`. */
  type: string;
  message: string;
}

export interface Frame {
  /** As the log has it. */
  file: string;
  line: number;
  /** The text of that line, where the log has it. */
  code?: string;
}

const MOST_MESSAGE_LINES = 4;
const LONGEST_MESSAGE = 600;
/** What Spark appends to a message: a query plan, or the whole statement. */
const APPENDIX = /^(?:'?[A-Z]\w+ [[(]|[+:]- |== SQL|Driver stacktrace:|JVM stacktrace:|\s+at |\s*$)/;

/** `lines` holds the message's first line, and may go on past its end. */
export function exceptionOf(type: string, lines: readonly string[]): Exception {
  const [first = '', ...rest] = lines[0]?.trim() === '' ? lines.slice(1) : lines;
  const end = rest.findIndex((line) => APPENDIX.test(line));
  const message = [first, ...rest.slice(0, end < 0 ? undefined : end)].slice(0, MOST_MESSAGE_LINES).join('\n').trim();
  return {
    type: type.slice(type.lastIndexOf('.') + 1),
    message: message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message.replace(/;$/, ''),
  };
}

/** A line of Spark's log, such as `26/12/01 02:30:00 INFO SparkContext: …`, or of the JSON log of Spark 4. */
export function levelOf(line: string): string | undefined {
  return /^(?:[\d/-]{8,10}[ T][\d:,.]{8,12}Z? +|\{"ts":"[^"]*","level":")([A-Z]{4,5})\b/.exec(line)?.[1];
}
