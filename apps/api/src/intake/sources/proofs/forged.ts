import { ApiError } from '../../../http/api-error';

/** The answer to a call that does not prove where it comes from. */
export function forged(message: string): ApiError {
  return new ApiError(401, 'invalid_signature', message);
}
