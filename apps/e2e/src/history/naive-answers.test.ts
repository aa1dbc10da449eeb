import { describeNaiveAnswers } from '@mailtrail/history/naive-answers';
import { passDays } from '@mailtrail/history/testing';
import { follow } from '../support/history';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

async function newReader() {
  const { id, api } = await stack.tenant();
  const stats = (route, { from, to, zone, filter = '', sort }) =>
    api.get(
      `/v1/email/stats/${route}?from=${from}&to=${to}&timezone=${zone}&${sort ? `sort=${sort}` : filter}`,
    );
  return {
    workspaceId: id,
    async search({ filters, events, ...window }, per_page) {
      const parameters = new URLSearchParams({
        ...window,
        ...filters,
        ...(events && { events }),
        per_page,
      });
      const pages = await follow(api, `/api/v1/events/message?${parameters}`);
      return pages.map(({ results, total_count }) => ({ results, total: total_count }));
    },
    summary: (query) => stats('summary', query),
    series: (query) => stats(query.grain === 'day' ? 'daily' : 'hourly', query),
    breakdown: stats,
    async sorts(route) {
      const { parameters } = (await api.get('/openapi.json')).paths[`/v1/email/stats/${route}`].get;
      return parameters.find(({ name }) => name === 'sort').schema.enum;
    },
  };
}

describeNaiveAnswers(() => ({
  store: stack.history,
  passDays: (days) => passDays(stack, days),
  newReader,
}));
