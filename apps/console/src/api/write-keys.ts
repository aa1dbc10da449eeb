import { ApiFailure } from './failure';

/** Well inside the day for which the API keeps an answer. */
const LIFETIME = 3_600_000;

interface Write {
  method: string;
  url: string;
  body?: object;
}

/** The latest write to each URL, for as long as nobody knows whether it was done. */
const inDoubt = new Map<string, { content: string; key: string; since: number }>();

/**
 * Gives a write its Idempotency-Key. The same write again has the same key until its outcome is
 * known, so pressing a button once more after a lost answer does nothing twice.
 */
export async function withWriteKey<Answer>(
  { method, url, body }: Write,
  send: (key: string) => Promise<Answer>,
): Promise<Answer> {
  const content = `${method} ${describe(body)}`;
  const earlier = inDoubt.get(url);
  const isRepeat = earlier?.content === content && Date.now() - earlier.since < LIFETIME;
  const write = isRepeat ? earlier : { content, key: randomKey(), since: Date.now() };
  inDoubt.set(url, write);
  const settle = (): void => {
    if (inDoubt.get(url) === write) inDoubt.delete(url);
  };
  try {
    const answer = await send(write.key);
    settle();
    // To add an item again after removing it is a new action, whatever became of the first.
    if (method === 'DELETE') inDoubt.delete(url.slice(0, url.lastIndexOf('/')));
    return answer;
  } catch (error) {
    if (!leavesDoubt(error)) settle();
    throw error;
  }
}

/** A limit or a refused API key stops a repeat before it is looked at, and so says nothing of the first. */
function leavesDoubt(error: unknown): boolean {
  if (!(error instanceof ApiFailure)) return true;
  const { status, message } = error;
  // By its words, since the errors of identities have no code.
  const isRunning = status === 409 && message.includes('Idempotency-Key is still running');
  return status >= 500 || [0, 401, 408, 429].includes(status) || isRunning;
}

function describe(body?: object): string {
  if (body instanceof File) return `${body.name} ${body.size} ${body.lastModified}`;
  return body instanceof Blob ? randomKey() : JSON.stringify(body);
}

/** `randomUUID` is missing from a page that is served over plain HTTP. */
function randomKey(): string {
  return `console-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
}
