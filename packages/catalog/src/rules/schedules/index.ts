import type { Rule } from '../rule.ts';
import { bothDayFields } from './both-day-fields.ts';
import { invalidCron } from './invalid-cron.ts';
import { invalidStart } from './invalid-start.ts';
import { neverFires } from './never-fires.ts';
import { unknownTimezone } from './unknown-timezone.ts';

export const SCHEDULE_RULES: Rule[] = [bothDayFields, invalidCron, invalidStart, neverFires, unknownTimezone];
