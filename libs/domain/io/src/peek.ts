export type Bytes = AsyncIterable<Buffer>;

/** Looks at the start of a stream, at least `length` bytes if it has them, and keeps it whole. */
export async function peek(input: Bytes, length: number): Promise<{ head: Buffer; whole: Bytes }> {
  const iterator = input[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }

  async function* whole(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, whole: whole() };
}
