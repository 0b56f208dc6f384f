import type { Rule } from '@runyard/catalog';

export const applicationType: Rule = {
  name: 'application-type',
  severity: 'error',
  description: 'A Spark job names a Hive application, or a Hive job a Spark one.',
  failing: { job: 'hive: { query: s3://acme-code/status.sql }' },
  passing: { application: 'type: HIVE', job: 'hive: { query: s3://acme-code/status.sql }' },
  job({ program }, { application, about, isDamaged, report }) {
    if (!application || application.settings.type.toLowerCase() === program.kind) return;
    if (isDamaged([program.kind]) || about(application).isDamaged(['type'])) return;
    const { name, settings } = application;
    report(
      ['application'],
      `"${name}" is of type ${settings.type}, and a "${program.kind}" job needs ${program.kind.toUpperCase()}.`,
    );
  },
};
