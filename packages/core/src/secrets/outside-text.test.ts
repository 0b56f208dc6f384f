import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { safeJobText, safeText } from './outside-text.ts';
import { exceptionIn } from './without-values.ts';

const FAILED = 'Job failed, please check complete logs in configured logging destination. ExitCode: 1.';
const CAST = `org.apache.spark.SparkNumberFormatException: [CAST_INVALID_INPUT] The value 'ada@example.com' of the type "STRING"`;
const discreet = (text: string) => safeJobText(text, { samples: false });

describe("a job's words", () => {
  it.each([
    ['Job failed. ExitCode: 137', 'Job failed. ExitCode: 137'],
    [`${FAILED} Last few exceptions:\nKeyError: 'ada'...`, `${FAILED} Last few exceptions: KeyError: …`],
    [CAST, 'org.apache.spark.SparkNumberFormatException: [CAST_INVALID_INPUT] …'],
    ['Ada Lovelace owes 1815.12', '…'],
    ['ValueError: [ADA_LOVELACE] is unknown', 'ValueError: …'],
    ['java.lang.RuntimeException: [QQ123456C]', 'java.lang.RuntimeException: …'],
    ['Exception: no rate for ada', 'Exception: …'],
    [`ValueError: bad status 'got AdaError: Job failed'`, 'ValueError: …'],
    ['ExitCode: 4111111111111111', '…'],
    ["ModuleNotFoundError: No module named 'sklearn'", "ModuleNotFoundError: No module named 'sklearn'"],
    ['java.io.IOException: No space left on device', 'java.io.IOException: No space left on device'],
    ['', ''],
  ])('keep only what cannot be a value: %s', (text, kept) => {
    expect(discreet(text)).toBe(kept);
  });

  it('lose a value wherever it stands, and nothing more when they are masked again', () => {
    const words = [FAILED, CAST, 'KeyError:', 'Caused by:', 'ExitCode: 3', 'x.YException', '[A_B]', "can't", '…'];
    const values = ['zq', 'Zq Zq', 'ZQ_1', 'zq@zq.zq', '77777', "'zq'", '"zq', '[zq]', 'zq=zq'];
    const part = fc.tuple(fc.constantFrom(...words, ...values), fc.constantFrom(' ', '\n', ': ', ', ', '. '));
    const property = fc.property(fc.array(part, { minLength: 6, maxLength: 6 }), (parts) => {
      const text = parts.flat().join('');
      const once = discreet(text);
      expect(once, text).not.toMatch(/zq|777|ada@/i);
      expect(discreet(once), text).toBe(once);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('keep their values where samples may be shown, and never a secret', () => {
    const text = "KeyError: 'ada' at jdbc:postgresql://db/x?password=hunter2 with opensesame";
    expect(safeJobText(text, { samples: true, secrets: ['opensesame'] })).toBe(
      "KeyError: 'ada' at jdbc:postgresql://db/x?password=******* with **********",
    );
  });
});

it('takes out what steers a terminal or turns text around, before it looks for secrets', () => {
  expect(safeText('\x1b[2Ja\u202eb\u2066c\u200f\u061c\x07\x9b0m pass\x1b[1mword=hunter2')).toBe('abc password=*******');
});

it.each([
  [`${FAILED} Last few exceptions: KeyError: 'ada'`, 'KeyError'],
  ['org.apache.spark.SparkException: Job aborted. Caused by: java.io.IOException: ada', 'IOException'],
  [`py4j.protocol.Py4JJavaError: x\nCaused by: ${CAST}`, 'SparkNumberFormatException [CAST_INVALID_INPUT]'],
  ['org.apache.spark.SparkException: ada', 'SparkException'],
  [`${FAILED} Last few exceptions: Exception: no rate for ada`, 'Exception'],
  ['Exception in thread "main" java.lang.Exception: ada\nCaused by: java.io.IOException: ada', 'IOException'],
  [FAILED, undefined],
])('names the exception in %s', (text, name) => {
  expect([exceptionIn(text), exceptionIn(discreet(text))]).toEqual([name, name]);
});
