import type { Catalog, Job } from '@runyard/catalog';

/** Fields to merge into a definition. */
export interface YamlChange {
  kind: 'Job' | 'Application' | 'Catalog';
  /** Where that definition is, if that is known. */
  file?: string;
  text: string;
}

export function jobChange(job: Job | undefined, ...lines: string[]): YamlChange {
  return { kind: 'Job', file: job?.source.file, text: lines.join('\n') };
}

export function sparkChange(job: Job | undefined, ...lines: string[]): YamlChange {
  return jobChange(job, 'spark:', ...lines.map((line) => `  ${line}`));
}

export function confChange(job: Job | undefined, conf: Record<string, string | number | boolean | null>): YamlChange {
  return sparkChange(job, 'conf:', ...Object.entries(conf).map(([key, value]) => `  ${key}: ${String(value)}`));
}

export function outputChange(job: Job | undefined, output: string, ...lines: string[]): YamlChange {
  return jobChange(job, 'outputs:', `  ${output}:`, ...lines.map((line) => `    ${line}`));
}

export function applicationChange(catalog: Catalog, application: string, ...lines: string[]): YamlChange {
  return { kind: 'Application', file: catalog.applications.get(application)?.source.file, text: lines.join('\n') };
}

export function environmentChange({ environment }: Catalog, ...lines: string[]): YamlChange {
  const text = ['environments:', `  ${environment.name}:`, ...lines.map((line) => `    ${line}`)].join('\n');
  return { kind: 'Catalog', text };
}
