export interface Finding {
  subject: string;
  expected: number;
  missing: string[];
  /** What should not be there, or is there too often. */
  surplus: string[];
}

export const isBroken = ({ missing, surplus }: Finding): boolean =>
  missing.length + surplus.length > 0;

export const words = (...parts: unknown[]): string => parts.join(' ');
export const times = (count: number, item: string): string[] => Array<string>(count).fill(item);

/** Item by item, so that a loss and a double cannot cancel out. */
export function compare(subject: string, expected: string[], found: string[]): Finding {
  const owed = new Map<string, number>();
  for (const item of expected) owed.set(item, (owed.get(item) ?? 0) + 1);
  for (const item of found) owed.set(item, (owed.get(item) ?? 0) - 1);
  const those = (sign: number): string[] =>
    [...owed].flatMap(([item, count]) => times(Math.max(0, sign * count), item));
  return { subject, expected: expected.length, missing: those(1), surplus: those(-1) };
}
