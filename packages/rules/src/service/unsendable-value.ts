import { type Job, type JobContext, type Rule, substitute } from '@runyard/catalog';
import {
  classifiedSettings,
  HIVE_SITE,
  MAX_PROPERTIES,
  MAX_PROPERTY_LENGTH,
  SPARK_DEFAULTS,
  survivesParameters,
} from '@runyard/emr';

const MAX_PARAMETERS_LENGTH = 102_400;

export const unsendableValue: Rule = {
  name: 'unsendable-value',
  severity: 'error',
  description:
    'A value cannot reach the job unchanged. EMR Serverless refuses a blank argument, and takes settings as one ' +
    'string of 102,400 characters. A setting with a quote, a backslash, `$` or a line break travels in a ' +
    'classification instead, which holds 100 settings of 1,024 characters. A Hive variable has no such way round.',
  failing: { job: 'spark:\n  args: [--filter, ""]' },
  passing: { job: 'spark:\n  args: [--filter=]\n  conf: { spark.acme.filter: region = "north east" }' },
  job(job, context) {
    const { program } = job;
    const { report } = context;
    if (program.kind === 'spark') {
      for (const [index, arg] of program.args.entries()) {
        if (arg.trim() !== '') continue;
        report(
          ['spark', 'args', index],
          'EMR Serverless refuses a blank argument. Join it to its option, as in --name=VALUE.',
        );
      }
      checkSettings(job, context, { conf: program.conf, env: program.env });
      return;
    }
    for (const [name, value] of Object.entries(program.vars)) {
      if (!/["\\\r\n]/.test(value)) continue;
      report(
        ['hive', 'vars', name],
        `a double quote, a backslash or a line break may be altered on its way. Move this to "conf", and read it as \${hiveconf:${name}}.`,
      );
    }
    checkSettings(job, context, { conf: program.conf });
  },
};

function checkSettings(
  job: Job,
  { application, report }: JobContext,
  fields: Record<string, Record<string, string>>,
): void {
  const { kind } = job.program;
  let length = 0;
  let awkward = 0;
  for (const [field, settings] of Object.entries(fields)) {
    // A variable is sent once for the driver and once for the executors.
    const copies = field === 'env' ? 2 : 1;
    for (const [key, template] of Object.entries(settings)) {
      const value = template.includes('${{') ? substitute(template, () => 'x') : template;
      if (survivesParameters(value)) length += copies * `--conf ${key}=${value} `.length;
      else if (value.length <= MAX_PROPERTY_LENGTH) awkward += copies;
      else {
        report(
          [kind, field, key],
          `a value with a quote, a backslash, "$" or a line break has at most ${MAX_PROPERTY_LENGTH} characters. Pass it as an argument or in a file.`,
        );
      }
    }
  }
  if (length > MAX_PARAMETERS_LENGTH) {
    report(
      [kind, 'conf'],
      `the settings come to over ${MAX_PARAMETERS_LENGTH} characters, which AWS refuses. Move the long ones to a file.`,
    );
  }
  if (awkward === 0 || !application) return;
  const shared = classifiedSettings(
    kind === 'hive' ? HIVE_SITE : SPARK_DEFAULTS,
    application.settings,
    job.configurationOverrides,
  );
  if (awkward + Object.keys(shared).length > MAX_PROPERTIES) {
    report(
      [kind, 'conf'],
      `values with a quote, a backslash or "$" travel in a classification, which would pass its ${MAX_PROPERTIES} settings. Move some to a file.`,
    );
  }
}
