import { useEffect, useState } from 'react';

/** How long typing must pause before the server is asked. */
const PAUSE = 250;

/** The text as it was when typing last paused. */
export function useSettled(typed: string): string {
  const [settled, setSettled] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), PAUSE);
    return () => clearTimeout(timer);
  }, [typed]);
  return settled;
}
