/** Why a queued run does not start. It is `stuck` if nothing under way will change that. */
export interface Waiting {
  kind: 'waiting';
  reason: string;
  stuck: boolean;
}

export function waiting(reason: string, stuck: boolean): Waiting {
  return { kind: 'waiting', reason, stuck };
}
