import { classifyReply } from '@mailtrail/bounces';
import { Labeller, MemoryReader, NO_STORED_MAIL, type Labelling } from '@mailtrail/sources';

/** A reader whose state is JSON text between batches, as the ingest service's is. */
export function storedStateReader(labelling?: Labelling): MemoryReader {
  const stored = new Map<string, string>();
  return new MemoryReader(
    classifyReply,
    NO_STORED_MAIL,
    {
      get(key): unknown {
        const json = stored.get(key);
        return json && JSON.parse(json);
      },
      put(key, { value }) {
        if (value === undefined) stored.delete(key);
        else stored.set(key, JSON.stringify(value));
      },
    },
    new Labeller(labelling),
  );
}
