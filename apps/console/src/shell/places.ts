// Where the user was on each entry of the tab's history. It is kept in sessionStorage for a reload.
import { useLocation } from 'react-router';
import { currentCredential, isPerson, onCredentialChange } from '../session/credential';
import { OwnedItem } from '../session/owned-item';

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

const item = new OwnedItem<[string, Place][]>('mailtrail.places');
const places = new Map(item.value);
let holds = 0;

/** They hold what was searched for, which must not outlast the key or person that searched. */
function forgetIfAnothers(): void {
  const credential = currentCredential();
  // A key is secret, and its end is enough to tell it from the next one.
  if (!item.claim(isPerson(credential) ? credential : credential?.slice(-6))) places.clear();
}

forgetIfAnothers();
onCredentialChange(forgetIfAnothers);
addEventListener('pagehide', () => item.save([...places].slice(-MAX_PLACES)));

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
