import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, outcomeShape, PRUNE, SELECTION } from './shared-options.ts';

export const apply = {
  name: 'apply',
  group: 'Deploy and run',
  summary: 'Sync applications, limits, schedules and code',
  description:
    'Syncs applications, limits, schedules and code, and repairs any table that points where it should not. It starts no run.',
  options: [...SELECTION, PRUNE, ALLOW_DIRTY],
  examples: [
    ['apply --env prod', 'Deploy without running anything'],
    ['apply --env prod --prune', 'Also delete applications that were removed'],
  ],
  json: outcomeShape(),
} as const satisfies Declaration;

export type ApplyArgs = OptionsOf<typeof apply>;
