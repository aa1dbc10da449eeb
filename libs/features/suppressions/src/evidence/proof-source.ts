import { idOf } from '@mailtrail/events';
import type { ProofAnswer } from '../rules/merge-proofs';
import type { PlacedEvidence } from './evidence.sql';

/** What suppression needs of history. */
export interface ProofSource {
  findProofs(
    workspaceId: string,
    questions: { address: string; remembered: string[] }[],
  ): Promise<ProofAnswer[]>;
}

export async function askForProofs(
  history: ProofSource,
  rows: PlacedEvidence[],
): Promise<Map<PlacedEvidence, ProofAnswer | undefined>> {
  const answers = new Map<PlacedEvidence, ProofAnswer | undefined>();
  for (const workspace of new Set(rows.map(({ workspace_id }) => workspace_id))) {
    const own = rows.filter(({ workspace_id }) => workspace_id === workspace);
    const found = await history.findProofs(
      idOf('ws', workspace),
      own.map(({ email, proofs }) => ({
        address: email,
        remembered: proofs.map(({ eventId }) => eventId),
      })),
    );
    own.forEach((row, index) => answers.set(row, found[index]));
  }
  return answers;
}
