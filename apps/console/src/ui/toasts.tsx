import type { ReactNode } from 'react';
import { createStore } from './store';

const SHOWN_FOR = 6000;

const shown = createStore<{ text: string } | undefined>(undefined);

export function toast(text: string): void {
  const mine = { text };
  shown.set(mine);
  setTimeout(() => {
    if (shown.get() === mine) shown.set(undefined);
  }, SHOWN_FOR);
}

export function Toasts(): ReactNode {
  const current = shown.use();
  return (
    <div className="toasts" role="status">
      {current && <p>{current.text}</p>}
    </div>
  );
}
