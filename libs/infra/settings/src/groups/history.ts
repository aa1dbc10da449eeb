import { setting } from '../setting';
import { durationWithin, retention, wholeNumber } from '../values';

export const history = {
  title: 'History',
  introduction: 'See [Retention](retention.md). Give every copy of the projector the same values.',
  settings: {
    eventRetention: setting(retention.prefault('10d'), {
      meaning: 'How long messages, recipients and events are kept.',
    }),
    statsRetention: setting(retention.prefault('184d'), {
      meaning:
        'How long statistics, and the traces of expired messages, are kept. The default is six months.',
    }),
    queryTimeout: setting(durationWithin('100ms', '10m').prefault('15s'), {
      meaning:
        'How long a search, a query for statistics or the message list may run or wait before it gets 503.',
    }),
    queriesPerWorkspace: setting(wholeNumber(1, 500).prefault('2'), {
      meaning:
        "How many of one workspace's searches, statistics, message lists and exports one process runs at once. The others wait.",
    }),
  },
};
