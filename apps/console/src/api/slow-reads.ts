import { createStore } from '../ui/store';

/** In milliseconds. */
export const SLOW_AFTER = 3000;

/** How many reads have been waited for that long. */
export const slowReads = createStore(0);

export async function watchRead<Answer>(read: Promise<Answer>): Promise<Answer> {
  let counted = 0;
  const timer = setTimeout(() => {
    counted = 1;
    slowReads.set(slowReads.get() + 1);
  }, SLOW_AFTER);
  try {
    return await read;
  } finally {
    clearTimeout(timer);
    slowReads.set(slowReads.get() - counted);
  }
}
