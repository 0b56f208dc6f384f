// No pattern can tell a value from the words around it. So this knows what to keep, and all else goes.

/** Stands for whatever was left out. */
export const LEFT_OUT = '…';

/**
 * An exception's type. Spark's own go on with their error class, where one of Python's would go on with anything.
 * A class is several words, which tells it from a row of one column, as Spark prints that.
 */
const EXCEPTION =
  /(?:[a-z_][\w$]*\.)*(?:((?:[A-Z]\w*Exception|PySpark\w*Error)): (\[[A-Z]+\d?_[A-Z\d_.]*\])|([A-Z]\w*(?:Exception|Error)|Exception(?=:))(?::|(?=\s|$)))/;

/** What engines and runtimes are known to say. None has room for more than a small number or a name from the code. */
const SAYINGS = [
  /Job (?:execution )?failed(?:, please check complete logs in configured logging destination)?/,
  /ExitCode: \d{1,3}|Last few exceptions|Caused by|Job aborted due to stage failure/,
  /(?:as )?account has reached the service limit on the maximum vCPU(?: it can use concurrently)?/,
  /(?:as )?application has exceeded maximumCapacity(?: settings)?|Job run timed out in the queue/,
  /Worker has been killed as memory usage exceeded configured memory size|Python worker exited unexpectedly/,
  /Java heap space|GC overhead limit exceeded|No space left on device|Connect(?:ion)? (?:timed out|refused)/,
  /Could not assume (?:execution|runtime) role|S3 access is denied|Access Denied/,
  /No module named '[\w.]+'|Path does not exist|CSV header does not conform to the schema/,
  /(?:the following arguments are required|unrecognized arguments): --[\w-]+(?:, --[\w-]+)*/,
  /The job run (?:could not be started|was cancelled on request|passed its execution timeout of \d+ min)/,
  /The job run's (?:folder was deleted|process vanished\. It was killed, or the machine restarted)/,
];

/** A value may itself read like an exception, so nothing is looked for between quotes. */
const QUOTED = /'[^'\n]*'|"[^"\n]*"/;
const PIECE = new RegExp(
  `(?<![\\w$.'"-])(?:${EXCEPTION.source}|(?:${SAYINGS.map(({ source }) => source).join('|')})(?!\\w)|(?<quoted>${QUOTED.source}))`,
  'g',
);

/** These say less than an exception that they carry. */
const WRAPPER = /^(?:Spark|Python|Execution|InvocationTarget|SparkUserApp)?Exception$|^Py4JJavaError$/;

/** The exceptions' types and error classes, the exit code and the known sayings in a text. */
export function withoutValues(text: string): string {
  let kept = '';
  let end = 0;
  for (const { index, 0: piece } of piecesOf(text)) {
    kept += gap(text.slice(end, index)) + piece;
    end = index + piece.length;
  }
  return (kept + gap(text.slice(end))).trim();
}

/** The most telling exception that a text names, such as `KeyError` or `SparkDateTimeException [CAST_INVALID_INPUT]`. */
export function exceptionIn(text: string): string | undefined {
  const named = piecesOf(text).flatMap(([, classified, errorClass, type]) =>
    classified ? `${classified} ${errorClass}` : (type ?? []),
  );
  return named.find((name) => name.endsWith(']')) ?? named.find((name) => !WRAPPER.test(name)) ?? named[0];
}

function piecesOf(text: string): RegExpExecArray[] {
  return [...text.matchAll(PIECE)].filter(({ groups }) => groups?.quoted === undefined);
}

function gap(text: string): string {
  const [, stop = '', rest = ''] = /^([.,:](?=\s|$))?(.*)/s.exec(text) ?? [];
  return stop + (rest.trim() === '' ? rest && ' ' : ` ${LEFT_OUT} `);
}
