/** In characters. It is the most that Amazon SNS carries, and far above any other source's records. */
export const MAX_JSON_LENGTH = 256 * 1024;

/** Levels of objects and arrays in one record. Real ones stay under ten. */
export const MAX_JSON_DEPTH = 64;

export const TOO_LONG = `a JSON record is longer than ${MAX_JSON_LENGTH / 1024} KB`;
export const TOO_DEEP = `a JSON record is nested more than ${MAX_JSON_DEPTH} levels deep`;
