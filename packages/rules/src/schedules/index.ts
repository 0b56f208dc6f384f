import type { Rule } from '@runyard/catalog';
import { bothDayFields } from './both-day-fields.ts';
import { inputNeverSupplied } from './input-never-supplied.ts';
import { inputSometimesMissing } from './input-sometimes-missing.ts';
import { invalidCron } from './invalid-cron.ts';
import { invalidDate } from './invalid-date.ts';
import { invalidSpan } from './invalid-span.ts';
import { invalidStart } from './invalid-start.ts';
import { invalidTrigger } from './invalid-trigger.ts';
import { neverFires } from './never-fires.ts';
import { oldStart } from './old-start.ts';
import { sharedPartition } from './shared-partition.ts';
import { spanLimit } from './span-limit.ts';
import { unknownTimezone } from './unknown-timezone.ts';

export const SCHEDULE_RULES: Rule[] = [
  bothDayFields,
  inputNeverSupplied,
  inputSometimesMissing,
  invalidCron,
  invalidDate,
  invalidSpan,
  invalidStart,
  invalidTrigger,
  neverFires,
  oldStart,
  sharedPartition,
  spanLimit,
  unknownTimezone,
];
