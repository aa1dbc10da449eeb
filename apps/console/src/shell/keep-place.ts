import { useLayoutEffect } from 'react';
import { NavigationType, useNavigationType } from 'react-router';
import { queryClient } from '../api/queries';
import { isPlaceHeld, usePlace, type Place } from './places';

/** A page asks for its next part within a frame or two of getting the last. */
const CALM_FRAMES = 5;
const TAKING_OVER = ['wheel', 'touchstart', 'pointerdown', 'keydown'];

const rows = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>('main [data-row]')];
const rowWith = (key?: string): HTMLElement | undefined =>
  rows().find(({ dataset }) => dataset.row === key);

/**
 * Brings back the scroll position and the focused row after Back or a reload. The router tries only
 * once, before the rows are there. This follows the page as it fills, unless the user takes over.
 */
export function useKeptPlace(): void {
  const place = usePlace();
  const isReturn = useNavigationType() === NavigationType.Pop;

  useLayoutEffect(() => {
    const listening = new AbortController();
    const listen = (types: string[], listener: () => void): void => {
      const options = { signal: listening.signal, capture: true, passive: true };
      for (const type of types) addEventListener(type, listener, options);
    };

    let framesLeft = isReturn && place.scrollY !== undefined ? CALM_FRAMES : 0;
    const follow = (): void => {
      if (framesLeft === 0 || listening.signal.aborted) return;
      returnTo(place);
      const isFilling =
        isPlaceHeld() || queryClient.isFetching({ predicate: ({ state }) => !state.data }) > 0;
      framesLeft = isFilling ? CALM_FRAMES : framesLeft - 1;
      requestAnimationFrame(follow);
    };
    follow();
    listen(TAKING_OVER, () => (framesLeft = 0));
    listen(['scroll', 'focusin', 'click'], () => framesLeft === 0 && note(place));
    return () => listening.abort();
  }, [place, isReturn]);
}

function note(place: Place): void {
  const first =
    scrollY > 0 ? rows().find((row) => row.getBoundingClientRect().top >= 0) : undefined;
  const top = first?.getBoundingClientRect().top ?? innerHeight;
  place.scrollY = scrollY;
  place.row = top < innerHeight ? { key: first?.dataset.row ?? '', top } : undefined;
  place.focus = document.activeElement?.closest<HTMLElement>('[data-row]')?.dataset.row;
}

function returnTo({ scrollY: y = 0, row, focus }: Place): void {
  const marker = rowWith(row?.key);
  scrollTo(0, row && marker ? scrollY + marker.getBoundingClientRect().top - row.top : y);
  const focused = rowWith(focus);
  const control = focused?.querySelector('.row-link') ?? focused?.querySelector('a, button');
  if (control instanceof HTMLElement) control.focus({ preventScroll: true });
}
