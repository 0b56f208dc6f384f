import type { Rule } from '@runyard/catalog';
import { supports } from '@runyard/emr';

export const preferArm64: Rule = {
  name: 'prefer-arm64',
  severity: 'hint',
  awsOnly: true,
  description:
    'ARM64 workers cost about a fifth less. Runyard builds `requirements` for either architecture, but other native ' +
    'libraries, archives and images must match. Writing `architecture: X86_64` says that the choice was made.',
  failing: { application: 'architecture: null' },
  passing: { application: 'architecture: X86_64' },
  application({ settings }, { report }) {
    const hasImage = settings.imageConfiguration !== undefined || settings.workerTypeSpecifications !== undefined;
    if (settings.architecture !== undefined || hasImage || !supports(settings.releaseLabel, 'arm64')) return;
    report(
      ['architecture'],
      '"architecture: ARM64" costs about 20% less. If native code needs it, write "architecture: X86_64".',
    );
  },
};
