import { holdsIn, readPostfix, TestPostfix } from '@mailtrail/testing';

let postfix;
beforeAll(async () => {
  postfix = await TestPostfix.start({
    header_checks: 'regexp:{ {/^Subject: Odd/ HOLD} }',
    smtpd_recipient_restrictions: 'check_recipient_access inline:{ listed@example.com=HOLD }',
    virtual_alias_maps: 'inline:{ alias@example.com=member@example.com }',
  });
});
afterAll(() => postfix?.stop());

/** Sends a mail, and gives its queue id. */
async function send(to, subject) {
  await postfix.send({ to: [to], subject, messageId: `<for.${to}>` });
  const line = await postfix.logs(new RegExp(`message-id=<for.${to}>`));
  return /(\w+): message-id/.exec(line)[1];
}

test("a real Postfix's holds, releases and deletions are followed", async () => {
  postfix.remote.refuse('slow@example.com', '451 4.3.0 Try later');
  const aliased = await send('alias@example.com', 'Odd');
  const listed = await send('listed@example.com', 'Hello');
  const requeued = await send('again@example.com', 'Odd');
  const slow = await send('slow@example.com', 'Hello');
  await postfix.logs(/slow@example.com.*status=deferred/);

  postfix.command('postsuper', '-h', slow, '-d', listed, '-r', requeued);
  postfix.command('postsuper', '-H', aliased);
  postfix.command('postqueue', '-f');
  await postfix.logs(new RegExp(`${aliased}: removed`));
  const [, next] = /(\w+): uid=/.exec(await postfix.logs(new RegExp(`orig_id=${requeued}`)));
  await postfix.logs(new RegExp(`${next}: message-id`));

  const log = postfix.logLines();
  const told = (await holdsIn('postfix', log)).map((each) => each.split(' '));
  expect(Object.fromEntries(told)).toEqual({
    'alias@example.com': 'released',
    'listed@example.com': 'held',
    'again@example.com': 'held',
    'slow@example.com': 'held',
  });
  expect((await readPostfix(log)).outcomes).toEqual([
    'alias@example.com delivered',
    'listed@example.com rejected',
    'again@example.com accepted',
    'slow@example.com deferred',
  ]);
});
