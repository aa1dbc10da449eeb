import { CursorError } from '@mailtrail/database';
import { newWorkspace } from './workspace.contract';

export function describeSearching(subject) {
  async function withMessages(count) {
    const own = newWorkspace(subject());
    const observers = Array.from({ length: count }, () => own.observer());
    const detail = { bounce_type: 'hard', from_report: true };
    await own.project(
      ...observers.map((see, n) => see('email.bounced', { after: 60 + n, detail })),
    );
    return { own, observers };
  }
  const resultsOf = (pages) => pages.flatMap(({ results }) => results);
  const outlineOf = (pages) => resultsOf(pages).map(({ event_id, type }) => `${event_id} ${type}`);

  test('later pages show the events as they were at the first, whatever is added or corrected', async () => {
    const { own, observers } = await withMessages(4);
    const before = await own.searchPages({ perPage: 3 });

    await own.project(...observers.map((see) => see('email.delivered')));
    await own.store.rebuild(own.id);
    const rest = await own.searchPages({ perPage: 3, cursor: before[0].cursors.next });

    expect(outlineOf(rest)).toEqual(outlineOf(before.slice(1)));
    expect(rest.map(({ total }) => total)).toEqual([8, 8]);
    expect((await own.searchPage()).total).toBe(12);
  });

  test('the last page and the one before it are those that a walk comes to', async () => {
    const { own } = await withMessages(4);
    const pages = await own.searchPages({ perPage: 3 });

    const last = await own.searchPage({ perPage: 3, cursor: pages[0].cursors.last });
    const previous = await own.searchPage({ perPage: 3, cursor: last.cursors.previous });

    expect(resultsOf([previous, last])).toEqual(resultsOf(pages.slice(1)));
  });

  test('a cursor serves only the search that gave it out', async () => {
    const { own } = await withMessages(2);
    const { next } = (await own.searchPage({ perPage: 1 })).cursors;

    expect([next, 'rubbish'].map((text) => own.store.isSearchCursor(text))).toEqual([true, false]);
    await expect(own.searchPage({ cursor: 'rubbish' })).rejects.toThrow(CursorError);
    await expect(own.searchPage({ cursor: next, filters: { subjects: ['x'] } })).rejects.toThrow(
      CursorError,
    );
    await expect(newWorkspace(subject()).searchPage({ cursor: next })).rejects.toThrow(CursorError);
  });
}
