import { didYouMean, type Rule } from '@runyard/catalog';
import { isTimezone } from '@runyard/core';

const ABBREVIATION = /^(?!UTC|GMT)[A-Z]{3}$/i;

export const unknownTimezone: Rule = {
  name: 'unknown-timezone',
  severity: 'error',
  description:
    'The time zone is not an IANA name. Abbreviations such as `CST` and `IST` stand for several zones, and ' +
    'offsets know no daylight saving.',
  failing: { job: 'schedule: { cron: "@daily", timezone: Asia/Tokio }' },
  passing: { job: 'schedule: { cron: "@daily", timezone: Asia/Tokyo }' },
  written(definition, { report }) {
    const timezone = definition.kind === 'Job' ? definition.schedule?.timezone : undefined;
    // Node takes some abbreviations, and reads `BST` as Bangladesh.
    if (timezone === undefined || (isTimezone(timezone) && !ABBREVIATION.test(timezone))) return;
    const zones = Intl.supportedValuesOf('timeZone');
    const city = zones.find((zone) => zone.toLowerCase().endsWith(`/${timezone.toLowerCase().replaceAll(' ', '_')}`));
    const hint = city ? ` Did you mean "${city}"?` : didYouMean(timezone, zones);
    report(
      ['schedule', 'timezone'],
      `"${timezone}" is not an IANA time zone.${hint || ' Use a name such as "Europe/London".'}`,
    );
  },
};
