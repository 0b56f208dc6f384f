import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { findTrace, unfinishedCall } from './find-trace.ts';

const SPARK = '  File "/usr/lib/spark/python/lib/pyspark.zip/pyspark/sql/readwriter.py", line 1721, in parquet';
const DRIVER = [
  'Traceback (most recent call last):',
  '  File "/tmp/main.py", line 16, in <module>',
  '    write()',
  SPARK,
];
const WORKER = [
  '  File "/tmp/main.py", line 7, in bad',
  '    return 1 // x',
  '           ~~^^~',
  'ZeroDivisionError: by zero',
  '',
];

describe('what Python itself prints', () => {
  const traceOf = (...lines: string[]) => {
    const { stderr } = spawnSync('python3', ['-'], { input: lines.join('\n'), encoding: 'utf8' });
    return findTrace(stderr.replaceAll('<stdin>', 'main.py').split('\n'), []);
  };

  it("stops at the user's last frame, above the library's", () => {
    expect(traceOf('import json', 'def load():', '  json.loads("{")', 'load()')).toMatchObject({
      exception: { type: 'JSONDecodeError' },
      frame: { file: 'main.py', line: 3 },
    });
  });

  it('finds a syntax error, which has no traceback', () => {
    expect(traceOf('', 'def (:')).toMatchObject({ exception: { type: 'SyntaxError' }, frame: { line: 2 } });
  });

  it('follows `raise from` to its cause, but not an error in a handler', () => {
    expect(traceOf('try: {}["a"]', 'except KeyError as e: raise ValueError() from e')?.exception.type).toBe('KeyError');
    expect(traceOf('try: {}["a"]', 'except KeyError: 1 / 0')?.exception.type).toBe('ZeroDivisionError');
  });

  it('passes over an error that was handled earlier', () => {
    const trace = traceOf(
      'import traceback',
      'try: 1 / 0',
      'except Exception: traceback.print_exc()',
      'assert 0, "a\\nb"',
    );
    expect(trace?.exception).toEqual({ type: 'AssertionError', message: 'a\nb' });
  });
});

describe('an error in a UDF', () => {
  const expected = {
    exception: { type: 'ZeroDivisionError', message: 'by zero' },
    frame: { line: 7 },
    isFromTask: true,
  };

  it('is found below the JVM that a write wraps it in', () => {
    const log = [
      ...DRIVER,
      'py4j.protocol.Py4JJavaError: An error occurred while calling o56.parquet.',
      ': org.apache.spark.SparkException: Job aborted due to stage failure: Lost task 0.0 in stage 0.0',
      '\tat org.apache.spark.scheduler.Task.run(Task.scala:141)',
      'Caused by: org.apache.spark.api.python.PythonException: Traceback (most recent call last):',
      ...WORKER,
    ];
    expect(findTrace(log, [])).toMatchObject(expected);
  });

  it('is found as PySpark converts it', () => {
    const log = [
      ...DRIVER,
      'pyspark.errors.exceptions.captured.PythonException: ',
      '  An exception was thrown from the Python worker. Please see the stack trace below.',
      'Traceback (most recent call last):',
      ...WORKER,
    ];
    expect(findTrace([], log)).toMatchObject(expected);
  });
});

it("leaves the query plan out of Spark's message", () => {
  const log = [...DRIVER, 'pyspark.AnalysisException: No `idd`.;', "'Project ['idd]", '+- Range (0, 5)'];
  expect(findTrace(log, [])?.exception).toEqual({ type: 'AnalysisException', message: 'No `idd`.' });
});

it('does not blame an exception that Spark only warned of', () => {
  const log = [
    '26/12/01 02:30:00 WARN FileStreamSink: Assume no metadata directory.',
    'java.io.FileNotFoundException: x',
  ];
  expect(findTrace([], log)).toBeUndefined();
});

it('finds the call that a dead driver was in, and not one that had finished', () => {
  const started = '26/12/01 02:30:00 INFO SparkContext: Starting job: collect at /tmp/main.py:18';
  const finished = '26/12/01 02:30:01 INFO DAGScheduler: Job 0 finished: collect at /tmp/main.py:18, took 1.0 s';
  expect(unfinishedCall([started])).toEqual({ file: '/tmp/main.py', line: 18 });
  expect(unfinishedCall([started, finished])).toBeUndefined();
});

it('finds the OutOfMemoryError when Python hears only of the shutdown that it set off', () => {
  const stdout = [
    'Traceback (most recent call last):',
    '  File "/tmp/job/main.py", line 9, in <module>',
    '    frame.collect()',
    'py4j.protocol.Py4JJavaError: An error occurred while calling o31.collectToPython.',
    ': org.apache.spark.SparkException: Job 0 cancelled because SparkContext was shut down',
  ];
  const stderr = [
    '26/12/01 02:30:10 ERROR Executor: Exception in task 0.0 in stage 0.0 (TID 0)',
    'java.lang.OutOfMemoryError: Java heap space',
    '26/12/01 02:30:11 ERROR Inbox: Ignoring error',
    'java.util.concurrent.RejectedExecutionException: Task rejected',
  ];
  expect(findTrace(stdout, stderr)).toMatchObject({ exception: { type: 'OutOfMemoryError' }, frame: { line: 9 } });
});
