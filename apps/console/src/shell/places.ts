// Where the user was on each entry of the tab's history. It is kept in sessionStorage for a reload.
import { useLocation } from 'react-router';
import { currentKey, onKeyChange } from '../session/key-store';

const ITEM = 'mailtrail.places';
/** More than the entries that a browser keeps for a tab. */
const MAX_PLACES = 100;

export interface Place {
  /** How many pages of each list were loaded. */
  pages: Partial<Record<string, number>>;
  scrollY?: number;
  /** The first row in view, which marks the place even if rows have been added above it. */
  row?: { key: string; top: number };
  /** The key of the row that had the focus. */
  focus?: string;
}

interface Kept {
  owner?: string;
  places?: [string, Place][];
}

/** Enough of the key to tell it from the next one. */
const ownerNow = (): string | undefined => currentKey()?.slice(-6);

const kept = stored();
const places = new Map(kept.places);
let { owner } = kept;
let holds = 0;

function stored(): Kept {
  try {
    return { ...(JSON.parse(sessionStorage.getItem(ITEM) ?? '{}') as Kept) };
  } catch {
    return {};
  }
}

/** They hold what was searched for, which must not outlast the key that searched. */
function forgetIfOfOtherKey(): void {
  if (owner && owner === ownerNow()) return;
  owner = ownerNow();
  places.clear();
  sessionStorage.removeItem(ITEM);
}

forgetIfOfOtherKey();
onKeyChange(forgetIfOfOtherKey);
addEventListener('pagehide', () => {
  if (!owner) return;
  sessionStorage.setItem(ITEM, JSON.stringify({ owner, places: [...places].slice(-MAX_PLACES) }));
});

export function usePlace(): Place {
  const { key, pathname, search } = useLocation();
  // Every address that was typed or linked to from outside has the same key.
  const entry = `${key} ${pathname}${search}`;
  const place = places.get(entry) ?? { pages: {} };
  places.set(entry, place);
  return place;
}

export function notePages({ pages }: Place, list: string, count: number): void {
  if (count > (pages[list] ?? 1)) pages[list] = count;
}

/** Says that a list has yet to regain its length, until the given function is called. */
export function holdPlace(): () => void {
  holds++;
  return () => {
    holds--;
  };
}

export const isPlaceHeld = (): boolean => holds > 0;
