import { useEffect, useRef, type RefObject } from 'react';

/** Keeps an input at a value from the address, except while the user is typing in it. */
export function useShownValue(value: string): RefObject<HTMLInputElement | null> {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = value;
  }, [value]);
  return input;
}
