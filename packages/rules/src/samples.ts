// The run times that rules try. They never depend on today's date, so what is valid today is valid tomorrow.
import { addMs, type Cadence, DAY_MS, HOUR_MS, type Instant, MINUTE_MS, nextFiring } from '@runyard/core';

/** It begins a leap year, late enough for every zone to follow its present rules. */
export const SAMPLE_START: Instant = '2028-01-01T00:00:00.000Z';

/** One for each day of a leap year and of a common one, at many times of day. */
export function* sampleRunTimes(schedule?: Cadence): Generator<Instant> {
  let latest: Instant = '';
  for (let day = 0; day < 366 + 365; day++) {
    const moment = addMs(SAMPLE_START, day * DAY_MS + (day % 24) * HOUR_MS + ((day * 7) % 60) * MINUTE_MS);
    // The first of the day too, or a schedule that fires once a day would lose every other.
    for (const after of schedule ? [addMs(SAMPLE_START, day * DAY_MS - 1), moment] : [moment]) {
      const runTime = after < latest ? latest : schedule ? nextFiring(schedule, after) : after;
      if (runTime === undefined) return;
      if (runTime > latest) yield (latest = runTime);
    }
  }
}
