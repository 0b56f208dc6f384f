import { aCatalog } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { terminalStyle } from '../terminal/style.ts';
import { renderSections, standingSections } from './standing.ts';

it('sums up the resting runs of a job in one line, and lists the younger ones', () => {
  const waiting = [3, 1, 2, 4].map((day) => ({
    job: 'sensor-status',
    runTime: `2026-11-0${day}T02:00:00.000Z`,
    reason: `file ${day} does not exist yet`,
    stuck: true,
    ...(day < 4 && { resting: true as const }),
  }));
  const setting = { catalog: aCatalog(), commit: 'c', flags: '' };
  expect(renderSections(standingSections({ problems: [], open: [], waiting }, setting), terminalStyle())).toEqual([
    'Waiting\n  sensor-status 2026-11-04T02:00Z: file 4 does not exist yet',
    'Stuck for over a day\n  sensor-status 2026-11-01T02:00Z and 2 later run times: file 1 does not exist yet',
  ]);
});
