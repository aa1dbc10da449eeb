import { nameAndValue, storedForms } from '../../rules/views/message-filter';
import { allOf, type Clause } from './clauses';

/** A message has all of these, each given as `name` or `name:value`. */
export function hasTags(tags: string[] | undefined): Clause {
  return ['tags @> $?', storedForms({ tag: tags }).tags];
}

/** The same, of the top level of its metadata. A number or a boolean is compared as text. */
export function hasMetadata(entries: string[] = []): Clause | undefined {
  return allOf(
    entries
      .map(nameAndValue)
      .map(({ name, value }): Clause =>
        value === undefined ? ['metadata ? $?', name] : ['metadata ->> $? = $?', name, value],
      ),
  );
}
