import {
  Ban,
  ChartColumn,
  Mail,
  MessagesSquare,
  Plug,
  ScrollText,
  Search,
  Tags,
  Users,
  Webhook,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import type { ConsoleSection } from '../api/types';
import type { Access } from '../session/needs';

/** All but the pages for those who are not signed in. The search is the section with no name. */
export type Section = '' | Exclude<ConsoleSection, 'join' | 'sign-in'>;

interface Outline extends Access {
  /** Its entry in the navigation. */
  link?: [label: string, icon: LucideIcon];
}

export const SECTIONS: Record<Section, Outline> = {
  '': { link: ['Search', Search], permission: 'read' },
  messages: { link: ['Messages', Mail], permission: 'read' },
  addresses: { permission: 'read' },
  deliverability: { link: ['Deliverability', ChartColumn], permission: 'read' },
  suppressions: { link: ['Suppressions', Ban], permission: 'read' },
  webhooks: { link: ['Webhooks', Webhook], permission: 'read' },
  sources: { link: ['Sources', Plug], permission: 'read', isOfWholeWorkspace: true },
  labels: { link: ['Labels', Tags], permission: 'read', isOfWholeWorkspace: true },
  outreach: { link: ['Outreach', MessagesSquare], permission: 'read', isOfWholeWorkspace: true },
  pipeline: { link: ['Pipeline', Workflow], permission: 'operator', isOfWholeWorkspace: true },
  team: { link: ['Team', Users], permission: 'administer' },
  audit: { link: ['Audit trail', ScrollText], permission: 'administer' },
  account: {},
};
