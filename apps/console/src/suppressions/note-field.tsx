import type { ReactNode } from 'react';
import { TextField } from '../ui/fields';

export function NoteField(): ReactNode {
  return (
    <TextField
      label="Note"
      name="note"
      rows={2}
      maxLength={1000}
      hint="Why, such as a ticket's number. It is shown on the address's page, and kept in the audit trail."
    />
  );
}
