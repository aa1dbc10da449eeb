// The columns whose values have another form in the program than in PostgreSQL.
import { idOf, uuidOf, type IdPrefix } from '@mailtrail/events';
import { Column, type ColumnOptions } from 'typeorm';

/** A `uuid` that reads and writes as an id with this prefix. */
export function IdColumn(prefix: IdPrefix, options: ColumnOptions = {}): PropertyDecorator {
  return Column('uuid', {
    ...options,
    transformer: {
      to: (id?: string | null) => id && uuidOf(id),
      from: (uuid: string | null) => uuid && idOf(prefix, uuid),
    },
  });
}

/** A `timestamptz` that reads and writes as RFC 3339 text, where TypeORM would make a `Date`. */
export function TimeColumn(options: ColumnOptions = {}): PropertyDecorator {
  return Column('timestamptz', {
    ...options,
    transformer: {
      to: (text: unknown) => text,
      from: (time: Date | null) => time && time.toISOString(),
    },
  });
}
