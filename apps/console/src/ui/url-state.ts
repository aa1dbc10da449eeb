import { useParams, useSearchParams } from 'react-router';

export type Changes = Record<string, string | string[] | undefined>;
export type Change = (changes: Changes, options?: { replace?: boolean }) => void;

/** A page's filters are kept in its address, so that a view can be reloaded and passed on. */
export function useUrlState(): [URLSearchParams, Change] {
  const [params, setParams] = useSearchParams();
  const change: Change = (changes, options) => {
    // The address itself, since a change that came a moment ago may not have been rendered yet.
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      next.delete(name);
      for (const each of [value].flat()) if (each) next.append(name, each);
    }
    setParams(next, { preventScrollReset: true, ...options });
  };
  return [params, change];
}

export function usePathPart(name: string): string {
  return useParams()[name] ?? '';
}
