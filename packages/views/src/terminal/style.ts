import picocolors from 'picocolors';

/** What a view needs to know of the terminal that it writes for. */
export interface Style {
  /** Where colour is off, these return their text unchanged. */
  colors: ReturnType<typeof picocolors.createColors>;
  width: number;
}

export function terminalStyle({ color = false, width = 80 }: { color?: boolean; width?: number } = {}): Style {
  return { colors: picocolors.createColors(color), width };
}
