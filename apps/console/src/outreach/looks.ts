import type { Conversation, Identity, Mailbox } from '../api/types';
import type { Look } from '../ui/badge';

export const IDENTITY_STATUSES: Record<Identity['status'], Look> = {
  active: ['Active', 'good'],
  inactive: ['Paused', 'wait'],
  suspended: ['Suspended', 'bad'],
};

export const MAILBOX_STATUSES: Record<Mailbox['status'], Look> = {
  active: ['In service', 'good'],
  auth_failed: ['Login refused', 'bad'],
  suspended: ['Suspended', 'wait'],
  unhealthy: ['Unhealthy', 'bad'],
};

export const SENTIMENTS: Record<NonNullable<Conversation['latest_inbound_sentiment']>, Look> = {
  positive: ['Positive', 'good'],
  soft_no: ['Not now', 'wait'],
  hard_no: ['Asked to stop', 'bad'],
  system: ['Automatic reply', 'plain'],
};
