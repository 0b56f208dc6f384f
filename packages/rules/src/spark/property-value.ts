import type { Rule } from '@runyard/catalog';
import { eachProperty } from '../properties.ts';

const FORMS: [key: RegExp, value: RegExp, expected: string][] = [
  [
    /^spark\.((driver|executor)\.memory(Overhead)?|emr-serverless\.(driver|executor)\.disk)$/,
    /^\d+([kmgtp]b?|b)?$/i,
    'a whole number and its unit, such as 6g or 1536m',
  ],
  [
    /^spark\.((driver|executor)\.cores|executor\.instances|dynamicAllocation\.(min|initial|max)Executors|sql\.shuffle\.partitions)$/,
    /^\d+$/,
    'a whole number',
  ],
  [
    /^spark\.(emr-serverless|driver|executor)\.memoryOverheadFactor$/,
    /^\d*\.?\d+$/,
    'a fraction of the heap, such as 0.2',
  ],
  [
    /^spark\.(speculation|(dynamicAllocation|sql\.adaptive|aws\.serverlessStorage)\.enabled)$/,
    /^(true|false)$/i,
    'true or false',
  ],
  [
    /^spark\.emr-serverless\.(driver|executor)\.disk\.type$/,
    /^(standard|shuffle_optimized)$/i,
    'standard or shuffle_optimized',
  ],
  [
    /^spark\.emr-serverless\.scalingProfile$/,
    /^(balanced|(performance|cost)-optimized)$/i,
    'balanced, performance-optimized or cost-optimized',
  ],
];

export const propertyValue: Rule = {
  name: 'property-value',
  severity: 'error',
  description: 'One of the Spark properties that size a job has a value that Spark or the service cannot read.',
  failing: { job: 'spark:\n  conf: { spark.executor.memory: 4.5g }' },
  passing: { job: 'spark:\n  conf: { spark.executor.memory: 4608m }' },
  ...eachProperty(({ key, value, path }, { report }) => {
    const [, form, expected] = FORMS.find(([pattern]) => pattern.test(key)) ?? [];
    if (!form || form.test(value.trim()) || /\$\{|^EMR\.secret@/.test(value)) return;
    report(path, `${key} cannot be "${value}". Write ${expected}.`);
  }),
};
