import { ErasedAddress, ErasureBatch } from '@mailtrail/events';

/** Runs a step of an erasure for one address, and gives the number of rows that it changed. */
export async function eraseOne(
  workspaceId: string,
  email: string,
  step: (batch: ErasureBatch) => Promise<void>,
): Promise<number> {
  const address = new ErasedAddress(workspaceId, email, 'a'.repeat(64));
  const batch = new ErasureBatch(workspaceId, [address]);
  await step(batch);
  return batch.takeCounts().get(address) ?? 0;
}
