import { LostRaceError, messageOf, OutageError } from '@mailtrail/events';

/** PostgreSQL refused the values themselves, and would refuse them again. */
export class DataError extends Error {
  override name = 'DataError';
}

/** The statement is wrong, or does not fit the schema: a bug, which no waiting will mend. */
export class StatementError extends Error {
  override name = 'StatementError';

  constructor(cause: unknown) {
    super(`PostgreSQL cannot run a statement: ${messageOf(cause)}`, { cause });
  }
}

/** What `pg` says of a failure. Only an error from the server itself has a severity. */
interface DriverError {
  name?: string;
  severity?: string;
  code?: string;
  routine?: string;
}

/** A code of SQLSTATE is listed whole, or by its class. */
const OUTAGES = [
  '08', // The connection failed.
  '25006', // The server is read-only, as after a failover.
  '25P03', // The transaction stood idle for too long.
  '25P04', // The transaction ran for too long.
  '40', // A deadlock, or a failure to serialize.
  '53', // No disk, memory or connections are left.
  '55006', // Another session is using the object.
  '55P03', // A lock did not come in time.
  '57', // A shutdown, or a cancelled statement.
  '58', // The server's disk failed.
  '72', // The snapshot is too old.
  'XX', // A fault inside the server, such as a partition that is dropped while a query is planned.
];
/** Bad values, broken constraints, and values that are too large. */
const BAD_VALUES = ['22', '23', '54'];

const DUPLICATE_KEY = '23505';
const PROTOCOL_VIOLATION = '08P01';

/** Says which of the three kinds a statement's failure is: an outage, bad data, or a bug. */
export function classifyFailure(error: unknown): Error {
  if (error instanceof OutageError) return error;
  const { name, severity, code = '', routine } = driverErrorOf(error);
  const isAmong = (codes: string[]): boolean => codes.some((each) => code.startsWith(each));

  if (severity === undefined) {
    // The driver could not write a parameter, or else it lost its connection.
    const isMisuse = name === 'TypeError' || name === 'RangeError';
    return isMisuse ? new StatementError(error) : new OutageError('PostgreSQL', error);
  }
  // PostgreSQL gives this code to a wrong number of parameters, and PgBouncer, which names no
  // routine, to its own troubles.
  if (code === PROTOCOL_VIOLATION && routine) return new StatementError(error);
  // Another copy wrote the row first, and the next try will see that.
  if (code === DUPLICATE_KEY) return new LostRaceError('PostgreSQL', error);
  if (isAmong(OUTAGES)) return new OutageError('PostgreSQL', error);
  if (isAmong(BAD_VALUES)) return new DataError(messageOf(error), { cause: error });
  return new StatementError(error);
}

/** The SQLSTATE, or Node's code, behind an error of `Database`. */
export function failureCode(error: unknown): string {
  return driverErrorOf((error as Error).cause ?? error).code ?? '';
}

function driverErrorOf(error: unknown): DriverError {
  return (error as { driverError?: DriverError }).driverError ?? (error as DriverError);
}

/** Whether a statement that would not wait for a lock found it taken. */
export function isLockTaken(error: unknown): boolean {
  return error instanceof OutageError && failureCode(error) === '55P03';
}
