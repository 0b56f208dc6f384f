import { UserError } from '@runyard/core';
import type { JobRunRequest } from './bodies.ts';
import { joinParameters, readOptions, SETTING_BY_OPTION } from './parameters.ts';

const SUFFIX = '-check';

/**
 * The job run that inspects an attempt's outputs. It keeps the job's settings and the libraries that they may name,
 * so that it reads the files the way that the job wrote them, and leaves out the job's own program.
 */
export function renderInspection(main: JobRunRequest, program: { entryPoint: string; args: string[] }): JobRunRequest {
  if (!('sparkSubmit' in main.jobDriver)) {
    throw new UserError('This output has to be inspected in Spark, which a Hive application cannot run.', {
      hint: 'Write Parquet, and keep to the checks that need no rows: minRows and maxRowChange.',
    });
  }
  const { pairs } = readOptions(
    main.jobDriver.sparkSubmit.sparkSubmitParameters ?? '',
    (option) => option === '--conf' || SETTING_BY_OPTION.has(option),
  );
  const words = pairs.filter(([option]) => option !== '--py-files').flat();
  const { applicationId, executionRoleArn, configurationOverrides, executionTimeoutMinutes, tags } = main;
  // The job's `executionIamPolicy` stays behind: it was not written to let anything read the output or write a report.
  return {
    applicationId,
    clientToken: main.clientToken + SUFFIX,
    name: main.name + SUFFIX,
    executionRoleArn,
    jobDriver: {
      sparkSubmit: {
        entryPoint: program.entryPoint,
        ...(program.args.length > 0 && { entryPointArguments: program.args }),
        ...(words.length > 0 && { sparkSubmitParameters: joinParameters(words) }),
      },
    },
    ...(configurationOverrides && { configurationOverrides }),
    ...(executionTimeoutMinutes !== undefined && { executionTimeoutMinutes }),
    tags,
  };
}
