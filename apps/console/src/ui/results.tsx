// Results that belong to no page, so that leaving one cannot lose them.
import { useEffect, type ReactNode } from 'react';
import { useSession } from '../session/session';
import { askBeforeLeaving } from './ask-before-leaving';
import { Button } from './button';
import { Dialog } from './dialog';
import { createStore } from './store';

interface Result {
  /** Of the key or person that asked. No other is shown the answer. */
  callerId: string;
  title: string;
  content: ReactNode;
  isShownOnce?: boolean;
}

const waiting = createStore<(Result & { number: number })[]>([]);
let total = 0;

export function showResult(result: Result): void {
  waiting.set([...waiting.get(), { ...result, number: ++total }]);
}

/** Shows them one after another, each until it is closed. */
export function Results(): ReactNode {
  const { caller } = useSession();
  const result = waiting.use().find(({ callerId }) => callerId === caller.id);
  useEffect(() => (result?.isShownOnce ? askBeforeLeaving() : undefined), [result]);
  if (!result) return null;

  const close = (): void => waiting.set(waiting.get().filter((other) => other !== result));
  return (
    <Dialog key={result.number} title={result.title} onClose={close}>
      <div className="stack">
        {result.content}
        <footer>
          {/* The second click of a double click on the form's button may land here. */}
          <Button onClick={({ detail }) => detail < 2 && close()}>Close</Button>
        </footer>
      </div>
    </Dialog>
  );
}
