import { expect, it } from 'vitest';
import { resourceNames } from './names.ts';

it('names resources after the catalog and the environment', () => {
  expect(resourceNames('sensors', 'prod')).toMatchObject({
    base: 'runyard-sensors-prod',
    deployRole: 'runyard-sensors-prod-deploy',
  });
});

it('keeps long and odd names legal for a stack and a role, and apart from each other', () => {
  const long = 'x'.repeat(60);
  const all = [
    resourceNames(long, 'prod'),
    resourceNames(long, 'test'),
    resourceNames('a_b', 'prod'),
    resourceNames('a-b', 'prod'),
  ];
  const names = all.flatMap((each) => Object.values(each));
  for (const name of names) expect(name).toMatch(/^[a-z][a-z0-9-]{0,63}$/);
  expect(new Set(names).size).toBe(names.length);
});
