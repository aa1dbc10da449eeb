import type { ObjectLiteral, QueryDeepPartialEntity, Repository } from 'typeorm';

/** Adds a row, unless one of its unique values is in the table already. */
export async function insertUnlessTaken<Entity extends ObjectLiteral>(
  repository: Repository<Entity>,
  row: QueryDeepPartialEntity<Entity>,
): Promise<void> {
  await repository
    .createQueryBuilder()
    .insert()
    .values(row)
    .orIgnore()
    .updateEntity(false)
    .execute();
}
