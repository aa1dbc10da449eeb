import type { Recipient } from '../../api/types';
import type { Query } from '../../api/url';
import type { Filters } from './fields';

/** Where mail stands now, with the statuses that each takes in. */
export const STATES = {
  delivered: ['Delivered', 'delivered'],
  pending: ['Pending', 'accepted', 'processed'],
  deferred: ['Deferred', 'deferred'],
  bounced: ['Bounced', 'bounced'],
  rejected: ['Rejected', 'rejected'],
  complained: ['Complained', 'complained'],
} as const satisfies Record<string, [string, ...Recipient['status'][]]>;

export const TABS = { all: ['All'], ...STATES } as const;

export type State = keyof typeof STATES;
export type Tab = keyof typeof TABS;

/** What finds the mail that was ever in a tab's state, wherever it stands now. */
export const EVER: Partial<Record<Tab, Filters>> = {
  delivered: { had: ['email.delivered'] },
  deferred: { had: ['email.deferred'] },
  bounced: { counted_as: ['all_bounces'] },
  rejected: { counted_as: ['rejected'] },
  complained: { counted_as: ['complained'] },
};

export function statusesOf(state: State): Recipient['status'][] {
  const [, ...statuses] = STATES[state];
  return statuses;
}

/** A late bounce leaves the status as it was, but moves its mail to Bounced. No complaint is hidden for it. */
export function queryOfTab(tab: Tab): Query {
  if (tab === 'all') return {};
  if (tab === 'bounced') return { has_bounced: true };
  return { status: statusesOf(tab), has_bounced: tab === 'complained' ? undefined : false };
}
