import { z } from 'zod';
import { setting } from '../setting';
import { wholeNumber } from '../values';

export const database = {
  title: 'Database',
  introduction: 'With none of these set, `mailtrail up` runs a PostgreSQL of its own.',
  settings: {
    dataDir: setting(z.string().describe('the path of a folder').prefault('.mailtrail'), {
      meaning: 'The [data folder](../start/cli.md#the-data-folder).',
    }),
    databaseUrl: setting(
      z
        .string()
        .regex(/^postgres(?:ql)?:\/\/./, 'expected postgres://user:password@host/database')
        .describe('`postgres://user:password@host/database`')
        .optional(),
      {
        meaning:
          'Your own PostgreSQL, version 15 or later. Connect directly or through a session pooler, because Mailtrail holds advisory locks.',
        unset: 'the embedded PostgreSQL',
      },
    ),
    databasePoolSize: setting(wholeNumber(10, 1000).prefault('24'), {
      meaning:
        'The most connections that one process opens. Locks and listeners hold up to 8 of them.',
    }),
    secretKey: setting(
      z
        .string()
        .min(32, 'expected 32 characters or more')
        .describe('32 characters or more')
        .optional(),
      {
        meaning:
          'Encrypts stored secrets and signs tracking links. A database accepts only the first key that it was given.',
        unset: '`up` keeps one in the data folder',
      },
    ),
  },
};
