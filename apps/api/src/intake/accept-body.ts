import { InputError } from '@mailtrail/events';
import type { InputTerms, Intake } from '@mailtrail/intake';
import { InputTooLargeError, type Bytes } from '@mailtrail/io';
import {
  readPieces,
  recordsIn,
  UnrecognisedInputError,
  type PieceOptions,
} from '@mailtrail/sources';
import { ApiError } from '../http/api-error';
import { MAX_STREAMED_BYTES } from '../http/bodies';
import type { Accepted } from './ingest.dto';

/** Puts a body on the raw topic, piece by piece, and resolves once all of it is durable. */
export async function acceptBody(
  intake: Intake,
  terms: InputTerms & { workspaceId: string },
  body: Bytes,
  options: PieceOptions,
): Promise<Accepted> {
  let records = 0;
  try {
    for await (const piece of readPieces(body, { ...options, maxBytes: MAX_STREAMED_BYTES })) {
      await intake.accept({ ...piece, ...terms });
      records += recordsIn(piece);
    }
  } catch (error) {
    throw error instanceof InputError ? refusal(error, records) : error;
  }
  return { records };
}

export function refusal(error: InputError, records: number): ApiError {
  const cause = error.message;
  const kept =
    records > 0 ? ` The first ${records} records were taken; sending them again is harmless.` : '';
  const message = `Cannot read the body: ${cause}.${kept}`;
  const details = [{ param: 'body', message: cause, ...(records > 0 && { records }) }];
  if (error instanceof InputTooLargeError) {
    return new ApiError(413, 'body_too_large', message, details);
  }
  const code = error instanceof UnrecognisedInputError ? 'unrecognised_input' : 'unreadable_input';
  return new ApiError(422, code, message, details);
}
