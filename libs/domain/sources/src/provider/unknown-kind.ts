import { NotUnderstood } from '../json/parse-record';

/** Providers add kinds of event. Such a record is kept as a dead letter, and not passed over. */
export function unknownKind(field: string, value = ''): NotUnderstood {
  return new NotUnderstood(`${field}: ${JSON.stringify(value.slice(0, 60))} is not a known kind`);
}
