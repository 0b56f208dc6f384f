import type { Rule } from '@runyard/catalog';
import { adaptiveOff } from './adaptive-off.ts';
import { dynamicOverwrite } from './dynamic-overwrite.ts';
import { ignoredProperty } from './ignored-property.ts';
import { lateSetting } from './late-setting.ts';
import { misspeltProperty } from './misspelt-property.ts';
import { propertyValue } from './property-value.ts';
import { pythonArchive } from './python-archive.ts';
import { shadowedField } from './shadowed-field.ts';
import { slowCommitter } from './slow-committer.ts';
import { speculation } from './speculation.ts';
import { unstablePartition } from './unstable-partition.ts';

export const SPARK_RULES: Rule[] = [
  speculation,
  slowCommitter,
  dynamicOverwrite,
  unstablePartition,
  misspeltProperty,
  ignoredProperty,
  propertyValue,
  shadowedField,
  lateSetting,
  adaptiveOff,
  pythonArchive,
];
