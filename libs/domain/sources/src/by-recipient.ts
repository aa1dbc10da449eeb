import { addressKey } from '@mailtrail/events';

/** Keyed by `<` and the address key, so that no address can name a property of `Object`. */
export type ByRecipient<T> = Partial<Record<`<${string}`, T>>;

/** With no prototype V8 keeps it as a table. Otherwise it makes a class for each new address. */
export function byRecipient<T>(): ByRecipient<T> {
  return Object.create(null) as ByRecipient<T>;
}

export function keyOf(address: string): `<${string}` {
  return `<${addressKey(address)}`;
}

export function valuesOf<T>(table: ByRecipient<T> = {}): T[] {
  return Object.values(table).filter((value) => value !== undefined);
}

export const AT_HAND = Symbol('at hand');

/** All of a table, unless it is kept in pages. Then it is what has been loaded, and loads no more. */
export function atHand<T>(table: ByRecipient<T>): ByRecipient<T> {
  return (table as { [AT_HAND]?: ByRecipient<T> })[AT_HAND] ?? table;
}
