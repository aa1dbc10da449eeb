/** Dead letters wait for a person, so both streams keep them for at least this long. */
export const DEAD_LETTER_RETENTION = 30 * 86_400_000;
