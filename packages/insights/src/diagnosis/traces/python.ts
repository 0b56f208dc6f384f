import { jvmTrace } from './jvm.ts';
import { exceptionOf, levelOf, type Frame, type Trace } from './trace.ts';

interface Traceback {
  frames: Frame[];
  type: string;
  /** The exception's message, and all that follows it up to the next traceback. */
  lines: string[];
  /** How it follows from the traceback before it. */
  link: 'none' | 'caused' | 'during' | 'worker';
}

const FRAME = /^ {2}File "(.+)", line (\d+)/;
const RAISED = /^([A-Za-z_][\w.<>]*)(?::\s?(.*))?$/;
const LIBRARY =
  /(?:^|\/)(?:pyspark|py4j|site-packages|dist-packages|lib(?:64)?\/python[\d.]+|runyard-requirements)\/|^<|\/sql_runner\.py$/;
/** What PySpark raises, often over and over, once the JVM has died. It says nothing of why. */
const LOST_JVM = /^(?:py4j\.protocol\.Py4J(?:Network)?Error|Connection(?:Refused|Reset)Error|BrokenPipeError)$/;

/** The last failure in Python's output, followed into the JVM and into the Python workers below that. */
export function lastPythonTrace(lines: readonly string[]): Trace | undefined {
  const all = tracebacksIn(lines);
  const chain = all.slice(
    Math.max(
      0,
      all.findLastIndex(({ link }) => link === 'none'),
    ),
  );
  // `raise … from` names its cause. An error while handling another is a failure of its own.
  const own = chain.slice(
    Math.max(
      0,
      chain.findLastIndex(({ link, type }) => link === 'during' && !LOST_JVM.test(type)),
    ),
  );
  const root = own.findLast(({ link }) => link === 'worker') ?? own[0];
  if (!root) return undefined;
  const frame = [root, ...own].map(({ frames }) => frames.findLast(({ file }) => !LIBRARY.test(file))).find(Boolean);
  const below = root.type.endsWith('Py4JJavaError') ? jvmTrace(root.lines) : undefined;
  const text = own.flatMap(({ type, lines }) => `${type}: ${lines.filter((line) => !/^\s+at /.test(line)).join('\n')}`);
  return {
    exception: below?.exception ?? exceptionOf(root.type, root.lines),
    frame,
    text: text.join('\n'),
    isFromTask: root.link === 'worker' || below?.isFromTask === true,
  };
}

/** Whether Python only saw the JVM go away, so that the cause is in the JVM's own log. */
export function lostItsJvm({ exception: { type, message } }: Trace): boolean {
  const hasNoCause = type === 'Py4JJavaError' || (type === 'Py4JError' && !message.includes('does not exist'));
  // A JVM that is going down may still have time to say that it cancelled the job.
  return hasNoCause || type === 'Py4JNetworkError' || message.includes('SparkContext was shut down');
}

// It goes by frames and not by the `Traceback` line, which a syntax error in the entry point does not have.
function tracebacksIn(lines: readonly string[]): Traceback[] {
  const tracebacks: Traceback[] = [];
  let frames: Frame[] = [];
  let link: Traceback['link'] = 'none';
  for (const [at, text] of lines.entries()) {
    if (levelOf(text)) continue;
    const [, file, line] = FRAME.exec(text) ?? [];
    if (file) {
      const next = lines[at + 1] ?? '';
      frames.push({ file, line: Number(line), ...(next.startsWith('    ') && { code: next.trim() }) });
    } else if (frames.length === 0) {
      link = linkAnnouncedBy(text) ?? link;
      tracebacks.at(-1)?.lines.push(text);
    } else if (/^\S/.test(text)) {
      const [, type, message = ''] = RAISED.exec(text) ?? [];
      if (type) tracebacks.push({ frames, type, lines: [message], link });
      frames = [];
      link = linkAnnouncedBy(text) ?? 'none';
    }
  }
  return tracebacks;
}

function linkAnnouncedBy(line: string): Traceback['link'] | undefined {
  if (line.startsWith('The above exception was the direct cause')) return 'caused';
  if (line.startsWith('During handling of the above exception')) return 'during';
  return /PythonException: Traceback|An exception was thrown from the Python worker/.test(line) ? 'worker' : undefined;
}
