import { inOneLine, loadExample, problemsOf } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';
import { RULE_GROUPS, RULES } from '../src/all-rules.ts';

it('has nothing to say about the catalog that examples are merged over', () => {
  expect(problemsOf({})).toEqual([]);
});

it('gives each rule a name of its own', () => {
  expect(new Set(RULES.map(({ name }) => name)).size).toBe(RULES.length);
});

describe.each(RULES)('$name', (rule) => {
  it('finds the problem in its failing example, and no other rule finds an error there', () => {
    const { diagnostics } = loadExample(rule.failing);
    expect(diagnostics.map(({ rule, severity }) => ({ rule, severity }))).toContainEqual({
      rule: rule.name,
      severity: rule.severity,
    });
    const others = diagnostics.filter((found) => found.rule !== rule.name && found.severity === 'error');
    expect(others.map(inOneLine)).toEqual([]);
  });

  it('is quiet about its passing example, which has no error or warning at all', () => {
    const { diagnostics } = loadExample(rule.passing);
    expect(diagnostics.filter((found) => found.rule === rule.name || found.severity !== 'hint').map(inOneLine)).toEqual(
      [],
    );
  });
});

it.each(Object.entries(RULE_GROUPS))('words the problems of "%s" as in the golden file', async (group, rules) => {
  const lines = rules.flatMap(({ name, failing }) => problemsOf(failing).filter((line) => line.endsWith(`[${name}]`)));
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`golden/${group.toLowerCase().replaceAll(' ', '-')}.txt`);
});
