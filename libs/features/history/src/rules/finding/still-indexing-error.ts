import { ConflictError } from '@mailtrail/events';

/** A file has no place to say that it may lack some mail. */
export class StillIndexingError extends ConflictError {
  constructor() {
    super(
      'History is still being indexed after an upgrade, so the file could lack some mail. Try again later.',
      'still_indexing',
    );
  }
}
