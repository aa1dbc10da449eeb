import { failureCode } from './failures';

const MAX_TRIES = 10;

/**
 * Runs a transaction again if it lost to another: by a deadlock, or because a row that it wanted
 * moved to another partition. It is for work that no consumer or loop would try again anyway.
 */
export async function retryConflicts<T>(transaction: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await transaction();
    } catch (error) {
      const code = failureCode(error);
      if (tries === MAX_TRIES || (code !== '40001' && code !== '40P01')) throw error;
    }
  }
}
