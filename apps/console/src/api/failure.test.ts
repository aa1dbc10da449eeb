import { failureOf } from './failure';

test.each([
  [{ error: { message: 'There is no such message.' } }, 'There is no such message.'],
  [{ errors: [{ message: 'from: too late' }, { message: 'to: no' }] }, 'from: too late; to: no'],
  [{ error: 'That handle is taken.' }, 'That handle is taken.'],
  [{ detail: 'from a proxy' }, 'The server answered with status 502.'],
  [null, 'The server answered with status 502.'],
])('%j reads as a sentence', async (body, message) => {
  expect((await failureOf(Response.json(body, { status: 502 }))).message).toBe(message);
});

test("a proxy's own page is not shown, and the request id is kept", async () => {
  const page = new Response('<h1>Bad</h1>', { status: 504, headers: { 'x-request-id': 'req_1' } });

  expect(await failureOf(page)).toMatchObject({
    message: 'The server answered with status 504.',
    requestId: 'req_1',
  });
});
