import { z } from 'zod';
import { MAX_ADDRESS_LENGTH } from './address';

/** The mail that a caller may see: a workspace's, or only that of one of its customers. */
export interface Reach {
  workspaceId: string;
  /** The exact `subaccount_id` label. Mail that has none is out of reach then. */
  subaccountId?: string;
}

/** A subaccount that somebody names. It is as long as any label may be. */
export const subaccountIdSchema = z
  .string()
  .min(1, "expected a subaccount's id")
  .max(MAX_ADDRESS_LENGTH)
  .regex(/^(?!\s)[^\p{Cc}\p{Cs}]*(?<!\s)$/u, 'expected printable text, with no space around it');
