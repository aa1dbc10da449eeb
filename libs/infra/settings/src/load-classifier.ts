import fs from 'node:fs';
import { createClassifier, parseRules, type ClassifyReply } from '@mailtrail/bounces';
import { InputError, messageOf } from '@mailtrail/events';
import type { Settings } from './settings';

/** The bounce classifier, with the operator's own rules if the settings name a file of them. */
export function loadClassifier({ bounceRules }: Settings): ClassifyReply {
  if (bounceRules === undefined) return createClassifier();
  try {
    return createClassifier(parseRules(fs.readFileSync(bounceRules)));
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'no such file' : messageOf(error);
    throw new InputError(`cannot read ${bounceRules} (MAILTRAIL_BOUNCE_RULES): ${cause}`);
  }
}
