import { TimedReads } from '@mailtrail/database';
import { loadSettings } from '@mailtrail/settings';
import { startDatabase } from '@mailtrail/testing';
import { passDays } from '../../testing';
import { describeHistoryContract } from '../history-store.contract';
import { PostgresHistoryStore } from './postgres-history-store';

let postgres, subject;
beforeAll(async () => {
  postgres = await startDatabase();
  const [{ database }, settings] = [postgres, loadSettings({})];
  const history = new PostgresHistoryStore(database, TimedReads.within(database, settings));
  subject = { store: history, passDays: (days) => passDays({ database, history, settings }, days) };
});
afterAll(() => postgres.stop());

describeHistoryContract(() => subject);
