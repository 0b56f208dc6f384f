import type { Rule } from '@runyard/catalog';
import { accessPointScheme } from './access-point-scheme.ts';
import { accessPointStorage } from './access-point-storage.ts';
import { accessPointTableFormat } from './access-point-table-format.ts';
import { customImage } from './custom-image.ts';
import { discardedDefaults } from './discarded-defaults.ts';
import { fieldLimit } from './field-limit.ts';
import { iamPolicy } from './iam-policy.ts';
import { invalidTag } from './invalid-tag.ts';
import { localPath } from './local-path.ts';
import { logLocation } from './log-location.ts';
import { oneZone } from './one-zone.ts';
import { packagesWithoutVpc } from './packages-without-vpc.ts';
import { quotedCsvTypes } from './quoted-csv-types.ts';
import { refusedProperty } from './refused-property.ts';
import { releaseFeature } from './release-feature.ts';
import { roleAccount } from './role-account.ts';
import { scalaVersion } from './scala-version.ts';
import { serviceRetries } from './service-retries.ts';
import { streamingLimits } from './streaming-limits.ts';
import { unknownClassification } from './unknown-classification.ts';
import { unknownRelease } from './unknown-release.ts';
import { unsendableValue } from './unsendable-value.ts';

export const SERVICE_RULES: Rule[] = [
  unknownRelease,
  releaseFeature,
  scalaVersion,
  fieldLimit,
  invalidTag,
  unsendableValue,
  unknownClassification,
  discardedDefaults,
  refusedProperty,
  streamingLimits,
  serviceRetries,
  iamPolicy,
  roleAccount,
  customImage,
  packagesWithoutVpc,
  oneZone,
  localPath,
  logLocation,
  quotedCsvTypes,
  accessPointScheme,
  accessPointStorage,
  accessPointTableFormat,
];
