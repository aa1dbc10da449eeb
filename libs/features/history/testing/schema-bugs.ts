// Changes to the schema under which the projector fails as a bad release would. Each has its undoing.

const onEvents = (action: string): { plant: string; remove: string } => ({
  plant: `CREATE FUNCTION bug() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${action}; RETURN NEW; END $$;
    CREATE TRIGGER bug BEFORE INSERT ON events FOR EACH ROW EXECUTE FUNCTION bug()`,
  remove: 'DROP FUNCTION bug CASCADE',
});

export const WRONG_STATEMENT = {
  plant: 'ALTER TABLE events RENAME occurred_at TO happened_at',
  remove: 'ALTER TABLE events RENAME happened_at TO occurred_at',
};

export const NULL_IN_EVERY_ROW = onEvents('NEW.occurred_at = NULL');

/** It fails only for clicks, so that one click among other events is a poison record. */
export const FAILING_CLICKS = onEvents(
  `IF NEW.type::text LIKE '%clicked' THEN RAISE 'no clicks'; END IF`,
);
