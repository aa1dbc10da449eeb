export const LEG_OUTCOMES = [
  'queued',
  'held',
  'deferred',
  'handed_on',
  'delivered',
  'bounced',
  'rejected',
] as const;

/** What one carrier did with one recipient's mail. */
export interface PathLeg {
  carrier: string | null;
  host: string | null;
  id: string | null;
  recipient: string;
  received_at: string;
  outcome: (typeof LEG_OUTCOMES)[number];
  next_hop: string | null;
  next_carrier: string | null;
  occurred_at: string | null;
  reply: string | null;
}
