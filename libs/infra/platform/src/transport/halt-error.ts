import { describeError } from '../redact';
import type { Suspect } from './handle-batch';

const WORD = /[\p{L}\p{N}_]{3,}/gu;
const JSON_NAME = /"\w+"\s*:/g;

/** Why a consumer will not commit a batch. `/readyz` shows its message to anyone who asks. */
export class HaltError extends Error {
  override name = 'HaltError';

  constructor({ record, error }: Suspect) {
    const { type, message, stack } = describeError(error);
    const { topic, partition, offset, key = '', value } = record;
    const cause = withoutWordsOf(`${key} ${value.toString()}`, message);
    super(`halted at offset ${offset} of ${topic}, partition ${partition}: ${type}: ${cause}`);
    // The handler's frames, since those are where the bug is.
    this.stack = `${this.name}: ${this.message}\n${stack}`;
  }
}

/** Any error may quote its record. The names of JSON fields give nothing away, and so may stay. */
function withoutWordsOf(contents: string, message: string): string {
  const words = new Set(contents.replace(JSON_NAME, ' ').toLowerCase().match(WORD));
  return message.replace(WORD, (word) => (words.has(word.toLowerCase()) ? '…' : word));
}
