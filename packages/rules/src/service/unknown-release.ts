import type { Rule } from '@runyard/catalog';
import { knownReleases, releaseOf } from '@runyard/emr';

export const unknownRelease: Rule = {
  name: 'unknown-release',
  severity: 'warning',
  description:
    'This version of Runyard does not know the release label, or the label is a superseded preview. A new release ' +
    'works all the same, and is checked like the nearest earlier one.',
  failing: { application: 'releaseLabel: emr-7.12' },
  passing: { application: 'releaseLabel: emr-7.12.0' },
  application({ settings: { releaseLabel: label } }, { report }) {
    if (label.endsWith('-preview')) {
      report(['releaseLabel'], `a preview is superseded by its release. Use "${knownReleases().at(-1)}".`);
    } else if (!releaseOf(label).known) {
      // One digit tells one release from the next, so only the same version in another spelling is a near miss.
      const version = /\d+\.\d+/.exec(label)?.[0];
      const meant = knownReleases().find((known) => known.endsWith(`-${version}.0`));
      const fix = meant ? `Did you mean "${meant}"?` : 'Check the label, or silence this if the release is new.';
      report(['releaseLabel'], `Runyard does not know the release "${label}". ${fix}`);
    }
  },
};
