import { useSyncExternalStore, type ReactNode } from 'react';

const SHOWN_FOR = 6000;

let shown: { text: string } | undefined;
const listeners = new Set<() => void>();

function show(next: typeof shown): void {
  shown = next;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function toast(text: string): void {
  const mine = { text };
  show(mine);
  setTimeout(() => {
    if (shown === mine) show(undefined);
  }, SHOWN_FOR);
}

export function Toasts(): ReactNode {
  const current = useSyncExternalStore(subscribe, () => shown);
  return (
    <div className="toasts" role="status">
      {current && <p>{current.text}</p>}
    </div>
  );
}
