// Finds the run times of a stretch that write one slice, without listing the stretch: it may be ten years long.
import { expandForRun, expressionsIn, type Job, type Output } from '@runyard/catalog';
import { addMs, type Cadence, DAY_MS, firings, groupBy, type Instant, instantAt } from '@runyard/core';
import type { Stretch } from '../jobs/run-times.ts';
import { unescapePartitionValue } from '../tables/hive-path.ts';
import { fixedValues, sliceName } from '../tables/slices.ts';

/** Covers any time zone and any change of the clocks. */
const MARGIN_MS = 2 * DAY_MS;

export class SliceSearch {
  private readonly days = new Map<string, Map<string, Instant[]>>();
  private readonly windows = new Map<string, [fromMs: number, throughMs: number]>();

  constructor(
    private readonly job: Job,
    private readonly output: Output,
  ) {}

  sliceOf(runTime: Instant): string {
    return sliceName(this.output, fixedValues(this.job, this.output, runTime));
  }

  first(stretch: Stretch, slice: string): Instant | undefined {
    const window = this.windows.get(slice) ?? this.windowOf(slice, stretch.from);
    this.windows.set(slice, window);
    const fromMs = Math.max(window[0], Date.parse(stretch.from));
    const throughMs = Math.min(window[1], Date.parse(stretch.through));
    for (let day = Math.floor(fromMs / DAY_MS); day * DAY_MS <= throughMs; day++) {
      const found = this.onDay(stretch, day)
        .get(slice)
        ?.find((at) => at >= stretch.from && at <= stretch.through);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private onDay(cadence: Cadence, day: number): Map<string, Instant[]> {
    const key = `${day} ${cadence.cron} ${cadence.timezone}`;
    const eve = instantAt(day * DAY_MS - 1);
    const bySlice = this.days.get(key) ?? groupBy(firings(cadence, eve, addMs(eve, DAY_MS)), (at) => this.sliceOf(at));
    this.days.set(key, bySlice);
    return bySlice;
  }

  /** Reads the date back out of the slice's name. One without a year comes round again, and is soon found anyway. */
  private windowOf(slice: string, anyRunTime: Instant): [number, number] {
    const values = slice.split('/').map((part) => unescapePartitionValue(part.slice(part.indexOf('=') + 1)));
    const fields = this.output.partition.flatMap(({ value: template }, at) =>
      expressionsIn(template).flatMap(({ reference, index }) => {
        if (reference.kind !== 'run') return [];
        const { days = 0, ms = 0 } = reference.offset ?? {};
        // Every field of a run time has a fixed width.
        const text = values[at]?.slice(expandForRun(template.slice(0, index), this.job, anyRunTime).length) ?? '';
        return { field: reference.field, offsetMs: days * DAY_MS + ms, text };
      }),
    );
    const anchor =
      fields.find(({ field }) => field === 'date' || field === 'time') ?? fields.find(({ field }) => field === 'year');
    if (!anchor) return [-Infinity, Infinity];
    const part = (name: string): string | undefined =>
      fields.find(({ field, offsetMs }) => field === name && offsetMs === anchor.offsetMs)?.text.slice(0, 2);
    const [year, month, day] =
      anchor.field === 'year'
        ? [anchor.text.slice(0, 4), part('month'), part('month') && part('day')]
        : anchor.text.slice(0, 10).split('-');
    // What is no date gives `NaN`, and so no day to look at.
    const startMs = Date.parse(`${year ?? ''}-${month ?? '01'}-${day ?? '01'}T00:00:00Z`) - anchor.offsetMs;
    return [startMs - MARGIN_MS, startMs + (day ? 1 : month ? 31 : 366) * DAY_MS + MARGIN_MS];
  }
}
