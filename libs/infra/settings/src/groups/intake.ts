import { FORMAT_NAMES } from '@mailtrail/events';
import { machineTimeZone, timeZone } from '@mailtrail/io';
import { z } from 'zod';
import { setting } from '../setting';
import {
  addressOrDomain,
  csvColumns,
  filePath,
  json,
  listOf,
  mailListener,
  matching,
  workspaceId,
} from '../values';
import { TOPIC_NAME } from './kafka';

const rawTopic = z.strictObject({
  topic: matching(TOPIC_NAME, 'a Kafka topic name'),
  workspace: workspaceId.optional(),
  format: z.enum(FORMAT_NAMES).optional(),
  columns: csvColumns.optional(),
  timezone: timeZone.optional(),
  include_refused: z.boolean().optional(),
});

export const intake = {
  title: 'Intake',
  introduction: 'See [Intake](../features/intake.md) and [Bounce mail](../sources/bounce-mail.md).',
  settings: {
    timezone: setting(
      timeZone
        .describe('a name such as `Europe/Berlin`, or an offset such as `+02:00`')
        .default(machineTimeZone),
      {
        meaning: "The time zone of timestamps in an MTA's log that name none.",
        unset: "this machine's zone",
      },
    ),
    rawTopics: setting(
      json(z.array(rawTopic))
        .describe(
          'a JSON array of `{topic, workspace, format, columns, timezone, include_refused}`',
        )
        .default([]),
      {
        meaning:
          '[Further topics](cluster.md#producing-logs) to read input from, beside `mta.raw`. Only `topic` is required.',
        unset: 'none',
      },
    ),
    bounceRules: setting(filePath.optional(), {
      meaning:
        'A JSON file of [your own rules](../features/bounces.md#your-own-rules) for classifying bounces.',
      unset: 'only the built-in rules',
    }),
    bounceListen: setting(mailListener.optional(), {
      meaning: 'Where the ingest service listens for bounce mail.',
      unset: 'it does not listen',
    }),
    bounceAddresses: setting(listOf(addressOrDomain).optional(), {
      meaning:
        'The addresses for which the listener accepts mail. It also accepts them with a plus tag.',
      unset: 'any address',
    }),
    bounceWorkspace: setting(z.string().describe('the id or name of a workspace').optional(), {
      meaning: "The workspace that gets the listener's mail.",
      unset: 'the first workspace',
    }),
  },
};
