import { Conditions } from '@mailtrail/database';
import type { IdentityRow } from '../rows';

export function ofIdentity({ workspace_id, id }: IdentityRow): Conditions {
  return new Conditions().and('workspace_id = $? AND identity_id = $?', workspace_id, id);
}
