import type { SettingGroup } from '../setting';
import { api } from './api';
import { database } from './database';
import { history } from './history';
import { intake } from './intake';
import { kafka } from './kafka';
import { mailboxOauth } from './mailbox-oauth';
import { outreach } from './outreach';
import { people } from './people';
import { sending } from './sending';
import { server } from './server';
import { suppressions } from './suppressions';
import { webhooks } from './webhooks';

/** In the order of the settings page. */
export const GROUPS: SettingGroup[] = [
  server,
  api,
  people,
  database,
  kafka,
  intake,
  history,
  suppressions,
  sending,
  outreach,
  mailboxOauth,
  webhooks,
];

/** The same settings in one object, written out so that each keeps its type. */
export const SHAPE = {
  ...server.settings,
  ...api.settings,
  ...people.settings,
  ...database.settings,
  ...kafka.settings,
  ...intake.settings,
  ...history.settings,
  ...suppressions.settings,
  ...sending.settings,
  ...outreach.settings,
  ...mailboxOauth.settings,
  ...webhooks.settings,
};
