import type { Rule } from '@runyard/catalog';

const BUILT_FOR_THE_OTHER = {
  ARM64: /[^a-z](x86[_-]64|amd64)[^a-z\d][^/]*$/i,
  X86_64: /[^a-z](aarch[_-]?64|arm64)[^a-z\d][^/]*$/i,
};

export const wrongArchitecture: Rule = {
  name: 'wrong-architecture',
  severity: 'warning',
  awsOnly: true,
  description: "An archive's name says that it was built for the other architecture than the application's.",
  failing: { job: 'spark:\n  archives: [s3://acme-code/venv-x86_64.tar.gz#environment]' },
  passing: { job: 'spark:\n  archives: [s3://acme-code/venv-aarch64.tar.gz#environment]' },
  job({ program }, { application, report }) {
    if (!application || program.kind !== 'spark') return;
    const {
      name,
      settings: { architecture = 'X86_64' },
    } = application;
    for (const field of ['archives', 'pyFiles'] as const) {
      for (const [index, file] of program[field].entries()) {
        const [, other] = BUILT_FOR_THE_OTHER[architecture].exec(file) ?? [];
        if (!other) continue;
        report(
          ['spark', field, index],
          `this is named for ${other}, and "${name}" runs on ${architecture}. Build it for that, or list the packages under "requirements".`,
        );
      }
    }
  },
};
