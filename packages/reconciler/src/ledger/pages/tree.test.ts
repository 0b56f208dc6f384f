import { Random } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { keyOfEntry, KEYS, sumOf } from './entries.ts';
import { condensed } from './periods.ts';
import { Slices } from './slices.ts';
import { Tree } from './tree.ts';

const pointer = (slice: string, site: number, rows: number) => ({
  is: 'pointer',
  slice,
  value: { values: [slice, String(site)], rows, source: { runTime: `2026-01-0${1 + (rows % 9)}` } },
});

it.each([1, 2, 3])(
  'holds what a map would through random edits, and leaves earlier tops whole (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const pages = new Map();
    const treeOn = (top) => new Tree(top, async (id) => pages.get(id));
    const write = async (page) => String(pages.set(String(pages.size), page).size - 1);
    const sorted = (map) => [...map].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
    const model = new Map();
    let tree = treeOn([]);
    let heights = 0;
    for (let round = 0; round < 16; round++) {
      const [before, held] = [tree, sorted(model)];
      const edits = new Map();
      // It grows at its end, is edited all over, and loses long stretches.
      for (let n = random.pick([1, 40, 3000]); n > 0; n--) {
        const entry = pointer(
          `dt=${random.pick([1000 + round, random.between(1000, 1016)])}`,
          random.between(0, 5000),
          random.between(0, 99),
        );
        edits.set(keyOfEntry(entry), entry);
      }
      const from = random.between(0, held.length);
      for (const entry of held.slice(from, from + random.pick([0, 5, 900]))) edits.set(keyOfEntry(entry), undefined);
      for (const [key, entry] of edits) void (entry ? model.set(key, entry) : model.delete(key));
      tree = treeOn(await tree.edited(edits, write));

      const all = sorted(model);
      const same = (a, b) => a.length === b.length && a.every((entry, at) => entry === b[at]);
      expect(same(await tree.entries({}), all) && same(await before.entries({}), held)).toBe(true);
      const slice = `dt=${random.between(1000, 1016)}`;
      expect(
        same(
          await tree.entries({ ranges: [KEYS.whole(slice)] }),
          all.filter((each) => each.slice === slice),
        ),
      ).toBe(true);
      expect(sumOf(tree.top)).toMatchObject({
        entries: all.length,
        rows: all.reduce((sum, { value }) => sum + value.rows, 0),
      });
      const turns = [];
      for (let next = ''; next !== undefined;) {
        const turn = await new Slices('t', tree).turn(next);
        turns.push(...turn.pointers);
        next = turn.next;
      }
      expect(
        same(
          turns,
          all.map(({ value }) => value),
        ),
      ).toBe(true);
      heights = Math.max(heights, tree.top[0]?.height ?? 0);
    }
    expect(heights).toBeGreaterThan(0);
  },
);

it('condenses periods by closing the shortest gaps', () => {
  const days = (from: number, through = from) => ({ from: `2026-01-${from}`, through: `2026-01-${through}` });
  expect(condensed([days(30), days(10, 12), days(11), days(14), days(20)], 3)).toEqual([
    days(10, 14),
    days(20),
    days(30),
  ]);
});
