import { api } from '@mailtrail/apps/api';
import { ingest } from '@mailtrail/apps/ingest';
import { outreach } from '@mailtrail/apps/outreach';
import { projector } from '@mailtrail/apps/projector';
import { sender } from '@mailtrail/apps/sender';
import { suppression } from '@mailtrail/apps/suppression';
import { webhooks } from '@mailtrail/apps/webhooks';

export const SERVICES = { ingest, projector, suppression, webhooks, sender, outreach, api };
export type ServiceName = keyof typeof SERVICES;
