/** What a failure, or a wait, holds up. */
export type Subject =
  | { kind: 'job' | 'table'; name: string }
  /** `id` tells one that is being pruned from its successor of the same name. */
  | { kind: 'application'; name: string; id?: string }
  | { kind: 'catalog' | 'ledger' | 'applications' | 'wake-ups' | 'alerts' };

export function jobSubject({ name }: { name: string }): Subject {
  return { kind: 'job', name };
}

/** For whatever carries a job's record. */
export function itsJob({ record }: { record: { name: string } }): Subject {
  return jobSubject(record);
}

export function tableSubject({ name }: { name: string }): Subject {
  return { kind: 'table', name };
}

export function applicationSubject({ name }: { name: string }): Subject {
  return { kind: 'application', name };
}

/** For people. */
export function describeSubject(subject: Subject): string {
  return 'name' in subject ? `${subject.kind} ${nameOfSubject(subject)}` : subject.kind;
}

export function nameOfSubject({ name, id }: { name: string; id?: string }): string {
  return id === undefined ? name : `${name} (${id})`;
}
