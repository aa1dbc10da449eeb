import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract, type Header } from 'tar-stream';

export interface TarEntry {
  header: Header;
  content: AsyncIterable<Buffer>;
}

/** The entries of an archive. A file's content must be read before the next is asked for. */
export async function* tarEntries(bytes: AsyncIterable<Buffer>): AsyncGenerator<TarEntry> {
  const entries = extract();
  const reading = pipeline(Readable.from(bytes), entries as unknown as Writable);
  // A failure also ends the loop below.
  reading.catch(() => undefined);
  for await (const entry of entries) {
    yield { header: entry.header, content: entry as AsyncIterable<Buffer> };
    entry.resume();
  }
  await reading;
}
