import { newId } from '@mailtrail/events';
import { observer } from '@mailtrail/testing';
import { JUNE, projectNew, searchPage, searchPages } from '../../testing';
import { Statistics } from '../statistics';

export const typesOf = (events) => events.map(({ type }) => type.slice('email.'.length)).join(' ');

/** A new, empty workspace in a store, and short ways to ask about it. */
export function newWorkspace({ store }) {
  return askingAbout(store, { workspaceId: newId('ws') });
}

function askingAbout(store, reach) {
  const { workspaceId: id, subaccountId } = reach;
  const page = { limit: 100 };
  const workspace = {
    id,
    reach,
    store,
    limitedTo: (subaccountId) => askingAbout(store, { ...reach, subaccountId }),
    observer: (facts) => observer(id, facts),
    project: (...observations) => projectNew(store, ...observations),
    /** Those that have not been published yet. */
    async corrections() {
      const published = [];
      await store.publishCorrections({ publish: async (_, records) => published.push(...records) });
      return published
        .map(({ value }) => JSON.parse(value))
        .filter((each) => each.workspace_id === id);
    },
    list: async (filter = {}, stretch = {}) =>
      (await store.listMessages(reach, filter, { ...page, ...stretch })).map(
        (message) => message.id,
      ),
    message: async (emailId) => (await store.getMessages(reach, [emailId]))[0],
    recipients: async (emailId) => (await store.listRecipients(reach, emailId, page)).data,
    events: async (emailId) => (await store.listEvents(reach, emailId, page)).data,
    find: (filter, request) => store.findRecipients(reach, filter, { ...page, ...request }),
    searchPage: (request) => searchPage(store, id, { ...request, subaccountId }),
    searchPages: (request) => searchPages(store, id, { ...request, subaccountId }),
    summary: () => new Statistics(store).summary({ ...reach, window: JUNE }, false),
    /** Messages, and then recipients: accepted, delivered and complained. */
    async counts() {
      const { sends_accepted, delivery } = await workspace.summary();
      return [sends_accepted, delivery.accepted, delivery.delivered, delivery.complained];
    },
    /** Of all of 2026, less the time at which they were read. */
    async figures() {
      const window = { ...JUNE, first: Date.UTC(2026, 0, 1), length: 365 };
      return {
        ...(await new Statistics(store).summary({ ...reach, window }, false)),
        period: null,
      };
    },
    async timelines() {
      const ids = await workspace.list();
      return Promise.all(
        ids.map(async (emailId) => ({
          message: await workspace.message(emailId),
          recipients: await workspace.recipients(emailId),
          events: await workspace.events(emailId),
        })),
      );
    },
  };
  return workspace;
}
