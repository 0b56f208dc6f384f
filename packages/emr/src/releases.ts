/** What an EMR release runs. */
export interface Release {
  label: string;
  /** If false, the versions are those of the nearest earlier release that is known. */
  known: boolean;
  spark: string;
  /** Left out where the release has no Hive. */
  hive?: string;
  python: string;
  java: number;
  scala: string;
}

const SPARK_VERSIONS = new Map([
  ['emr-6.6.0', '3.2.0'],
  ['emr-6.7.0', '3.2.1'],
  ['emr-6.8.0', '3.3.0'],
  ['emr-6.9.0', '3.3.0'],
  ['emr-6.10.0', '3.3.1'],
  ['emr-6.11.0', '3.3.2'],
  ['emr-6.12.0', '3.4.0'],
  ['emr-6.13.0', '3.4.1'],
  ['emr-6.14.0', '3.4.1'],
  ['emr-6.15.0', '3.4.1'],
  ['emr-7.0.0', '3.5.0'],
  ['emr-7.1.0', '3.5.0'],
  ['emr-7.2.0', '3.5.1'],
  ['emr-7.3.0', '3.5.1'],
  ['emr-7.4.0', '3.5.2'],
  ['emr-7.5.0', '3.5.2'],
  ['emr-7.6.0', '3.5.3'],
  ['emr-7.7.0', '3.5.3'],
  ['emr-7.8.0', '3.5.4'],
  ['emr-7.9.0', '3.5.5'],
  ['emr-7.10.0', '3.5.5'],
  ['emr-7.11.0', '3.5.6'],
  ['emr-7.12.0', '3.5.6'],
  ['emr-7.13.0', '3.5.6'],
  ['emr-7.14.0', '3.5.8'],
  ['emr-spark-8.0-preview', '4.0.1'],
  ['emr-spark-8.0.0', '4.0.2'],
  ['emr-spark-8.1.0', '4.1.1'],
  ['emr-spark-8.2.0', '4.1.3'],
]);

/** The first release with each feature. */
export const FEATURES = {
  log4j2: 'emr-6.8.0',
  arm64: 'emr-6.9.0',
  customImage: 'emr-6.9.0',
  java17: 'emr-6.11.0',
  queueing: 'emr-7.0.0',
  retries: 'emr-7.1.0',
  streaming: 'emr-7.1.0',
  shuffleOptimizedDisk: 'emr-7.1.0',
  prometheus: 'emr-7.1.0',
  queueingByDefault: 'emr-7.3.0',
  cancelGrace: 'emr-7.9.0',
  s3aByDefault: 'emr-7.10.0',
  serverlessStorage: 'emr-7.12.0',
  imageDigestPerRun: 'emr-7.14.0',
  classificationsMergeByKey: 'emr-spark-8.1.0',
} as const;

export type Feature = keyof typeof FEATURES;

/** Oldest first. */
export function knownReleases(): string[] {
  return [...SPARK_VERSIONS.keys()];
}

/** New labels keep coming, so an unknown one is answered with a best guess and never refused. */
export function releaseOf(label: string): Release {
  const known = SPARK_VERSIONS.has(label);
  const wanted = rankOf(label) ?? Infinity;
  const nearest = known ? label : (knownReleases().findLast((each) => (rankOf(each) ?? 0) <= wanted) ?? 'emr-6.6.0');
  const from = (first: string): boolean => isAtLeast(nearest, first) === true;
  const sparkOnly = from('emr-spark-8.0.0');
  return {
    label,
    known,
    spark: SPARK_VERSIONS.get(nearest) ?? '',
    ...(!sparkOnly && { hive: from('emr-6.7.0') ? '3.1.3' : '3.1.2' }),
    python: from('emr-7.13.0') && !nearest.endsWith('-preview') ? '3.11' : from('emr-7.0.0') ? '3.9' : '3.7',
    java: from('emr-7.0.0') ? 17 : 8,
    scala: sparkOnly ? '2.13' : '2.12',
  };
}

export function pythonOf(label: string): string {
  return releaseOf(label).python;
}

/** `undefined` for a label that holds no version. */
export function supports(label: string, feature: Feature): boolean | undefined {
  return isAtLeast(label, FEATURES[feature]);
}

function isAtLeast(label: string, first: string): boolean | undefined {
  const rank = rankOf(label);
  return rank === undefined ? undefined : rank >= (rankOf(first) ?? 0);
}

function rankOf(label: string): number | undefined {
  const match = /^emr-(?:spark-)?(\d+)\.(\d+)/.exec(label);
  return match ? Number(match[1]) * 1000 + Number(match[2]) : undefined;
}
