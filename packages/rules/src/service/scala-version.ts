import type { Rule } from '@runyard/catalog';
import { releaseOf } from '@runyard/emr';

export const scalaVersion: Rule = {
  name: 'scala-version',
  severity: 'warning',
  description:
    "A package or JAR is named for another Scala than the release's, and would fail as it loads. The `emr-6` and " +
    '`emr-7` releases run Scala 2.12, and `emr-spark-8` runs 2.13.',
  failing: { job: 'spark:\n  jars: [s3://acme-code/connector_2.13-1.0.jar]' },
  passing: { job: 'spark:\n  jars: [s3://acme-code/connector_2.12-1.0.jar]' },
  job({ program }, { application, report }) {
    if (!application || program.kind !== 'spark') return;
    const check = (name: string, ...path: (string | number)[]): void => {
      const built = /_(2\.1[0-3])(?::|-[^/]*\.jar$|\.jar$)/.exec(name)?.[1];
      const release = built === undefined ? undefined : releaseOf(application.settings.releaseLabel);
      if (!release?.known || release.scala === built) return;
      report(
        ['spark', ...path],
        `this is built for Scala ${built}, and ${release.label} runs ${release.scala}. Use the _${release.scala} build.`,
      );
    };
    check(program.entryPoint, 'entryPoint');
    for (const field of ['jars', 'packages'] as const) {
      for (const [index, name] of program[field].entries()) check(name, field, index);
    }
  },
};
