// Cursors compare transaction ids, and a restore breaks their order: another server's counter may be
// anywhere, and that of restored files has gone back. So each run of a server on a database is an era,
// and `in_era()` lifts each of its ids above those of all earlier eras. An era's first id comes from
// the clock, since a restored database cannot know of the eras that followed its backup.
/**
 * Begins an era, unless this run of the server has begun one on these tables. Each connection does
 * this first. The migration of eras has the functions.
 */
export const ENTER_ERA = `
  DO $$
  BEGIN
    IF to_regproc('enter_era') IS NOT NULL AND NOT current_setting('transaction_read_only')::boolean THEN
      PERFORM enter_era();
    END IF;
  END $$`;
