/** One line of the table of targets. */
export interface Row {
  name: string;
  title: string;
  /** It mostly waits, so it runs in a process of its own beside the others. */
  overlaps?: true;
  measure(): Promise<Figure[]>;
}

export interface Figure {
  what: string;
  /** The readings that `value` comes from. */
  readings: string;
  value: number;
  unit: string;
  /** Left out for a figure that is only there to be seen. */
  target?: { atMost: number } | { atLeast: number };
}

export function isMet({ value, target }: Figure): boolean {
  if (!target) return true;
  return 'atMost' in target ? value <= target.atMost : value >= target.atLeast;
}

/** One time as a multiple of another. */
export function ratio(what: string, seconds: number, otherSeconds: number, target?: Figure['target']): Figure {
  const readings = [seconds, otherSeconds].map((time) => `${time.toPrecision(3)} s`).join(' / ');
  return { what, readings, value: seconds / otherSeconds, unit: 'times', target };
}
