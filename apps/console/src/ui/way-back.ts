import { useLocation } from 'react-router';

export interface Way {
  to: string;
  label: string;
}

/** The state for a link, so that the page which it opens leads back to this one as it now is. */
export function useWayHere(): { back: Way } {
  const { pathname, search } = useLocation();
  return { back: { to: pathname + search, label: 'Back to the list' } };
}

export function useWayBack(): Way | undefined {
  return (useLocation().state as { back?: Way } | null)?.back;
}
