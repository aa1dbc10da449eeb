import { CursorError } from '@mailtrail/database';
import { markingHandOffs } from '@mailtrail/lifecycle';
import { postfixLeg, secondsOn, sesLeg } from '@mailtrail/testing';
import { newWorkspace } from './workspace.contract';

const BLOCKED = {
  bounce_type: 'block',
  bounce_class: 51,
  bounce_rule: 'blocklist',
  bounce_code: '554',
  enhanced_status: '5.7.1',
  bounce_description: 'Client host [192.0.2.7] blocked using zen.spamhaus.org; see Spamhaus.',
};
const GREYLISTED = {
  bounce_type: 'soft',
  bounce_rule: 'greylisted',
  bounce_code: '451',
  bounce_description: '451 Greylisted, try later',
};
const UNKNOWN = {
  bounce_type: 'hard',
  bounce_class: 10,
  enhanced_status: '5.1.1',
  bounce_description: '<late@firm.example>: no such user; ask ann.lee@uni.example',
};

export function describeFinding(subject) {
  let own, shop, relayed;
  const namesIn = (rows) => rows.map(({ recipient }) => recipient.split('@')[0]).sort();
  const found = async (filter) => {
    const { data, total_count } = await own.find(filter);
    expect(total_count).toBe(data.length);
    return namesIn(data).join(' ');
  };

  beforeAll(async () => {
    own = newWorkspace(subject());
    shop = postfixLeg(own.id, 'app', '4Xk9aB1c2Dz', {
      from: 'News@Shop.example',
      subject: 'Order #10442 (re:Übergröße) 100% 🔥',
      message_id_header: 'Abc.123@Shop.example',
      tags: [{ name: 'plan', value: 'paid' }],
      metadata: { order: 10442, note: 'a:b' },
    });
    const first = postfixLeg(own.id, 'app', 'AAAA11111', { at: 60 });
    const edge = postfixLeg(own.id, 'edge', 'BBBB22222', { at: 61 });
    relayed = sesLeg(own.id, 7, { at: 62 });
    const held = postfixLeg(own.id, 'app', 'CCCC33333', { at: 120, message_id_header: 'h@x' });
    const odd = postfixLeg(own.id, 'app', '4012345678', {
      at: 180,
      from: 'bounces@return.example',
      labels: { header_from: 'hello@brand.example' },
      subject: 'Donau\u00addampfer 1\ufe0f\u20e3 می\u200cخواهم',
      message_id_header: 'CAF+x9=Yk3_Zq=w@mail.example',
    });
    const taken = {
      response: '250 2.0.0 Ok: queued as 0B39DA3EA9',
      remote_host: 'mx.Uni.example',
      remote_ip: '2001:db8::25',
    };
    const to = (recipient, detail = {}, more = {}) => ({ recipient, detail, ...more });
    await own.project(
      shop.tell('email.deferred', to('Ann.Lee@uni.example', GREYLISTED)),
      shop.tell('email.delivered', to('Ann.Lee@uni.example', taken, { at: 600 })),
      shop.tell('email.bounced', to('b_o@post.example', BLOCKED)),
      shop.tell('email.deferred', to('bxo@post.example', GREYLISTED)),
      shop.tell(
        'email.delivered',
        to('late@firm.example', {}, { original_recipient: 'Team@x.example' }),
      ),
      shop.tell('email.bounced', to('late@firm.example', UNKNOWN, { at: 900 })),
      shop.tell('email.delivered', to('Jörg@xn--bcher-kva.example')),
      odd.tell('email.rejected', to("o'neil@example.com", { mailbox_provider: 'Яндекс' })),
      first.handsTo(edge, { recipient: 'far@example.com' }),
      edge.handsTo(relayed, { recipient: 'far@example.com' }),
      relayed.tell('email.delivered', { recipient: 'far@example.com' }),
      held.tell('email.accepted', { recipient: 'held@example.com', held_at: secondsOn(121) }),
      markingHandOffs(['*.*'])(
        held.handsTo(postfixLeg(own.id, 'lost', 'DDDD44444'), { recipient: 'gone@example.com' }),
      ),
    );
    const other = newWorkspace(subject());
    await other.project(
      postfixLeg(other.id, 'app', 'AAAA11111').bounces(to('ann.lee@uni.example', BLOCKED)),
    );
  });

  const ALL_OF_SHOP = 'Ann.Lee Jörg b_o bxo late';
  test.each([
    ['Lee, Ann < ANN.LEE@uni.example >;', 'Ann.Lee'],
    ['ann.lee@post.example', ''],
    ['n.le', 'Ann.Lee'],
    ['lee@un', 'Ann.Lee'],
    ['*@post.example', 'b_o bxo'],
    ['b_o', 'b_o'],
    ['b%o', ''],
    ["'b_o@post.example', 'bxo@post.example'", 'b_o bxo'],
    ['see `bxo@post.example`', 'bxo'],
    ['_bxo@post.example_', 'bxo'],
    ['<mailto:bxo@post.example|Bo>', 'bxo'],
    ['mailto:bxo%40post.example?subject=Hi', 'bxo'],
    ['o’neil@example.com', "o'neil"],
    ['message-id=<CAF+x9=Yk3_Zq=w@mail.example>', "o'neil"],
    ['Jun 10 12:00:00 app postfix/qmgr[7]: 4012345678: removed', "o'neil"],
    ['Bounces@return.example', "o'neil"],
    ['return.example', "o'neil"],
    ['Subject: Re: Fwd: Donau\u00addampfer 1\ufe0f\u20e3 می\u200cخواهم', "o'neil"],
    ['donaudampfer', "o'neil"],
    ['[EXTERNAL] =?UTF-8?Q?Donau=C2=ADdampfer?=', "o'neil"],
    ['From: Brand <x@brand.example>\nSubject: Donaudampfer\nDate: Wed, 10 Jun 2026', "o'neil"],
    ['=?UTF-8?Q?null=00byte?=', ''],
    ['o’neil', "o'neil"],
    ['host mx[192.0.2.1] said: 451 Greylisted (in reply to RCPT TO command)', 'Ann.Lee bxo'],
    ['Diagnostic-Code: smtp; 451 Greylisted, try later', 'Ann.Lee bxo'],
    ['the queue id is 0B39DA3EA9', 'Ann.Lee'],
    ['relay=mx.uni.example[2001:db8::25]:25', 'Ann.Lee'],
    ['192.0.2.7:25', 'b_o'],
    ['dsn=5.7.1', 'b_o'],
    ['ann.lee@uni.example; Bo <bxo@post.example>', 'Ann.Lee bxo'],
    ['team@x.example', 'late'],
    ['JÖRG@Bücher.example', 'Jörg'],
    ['büch', 'Jörg'],
    ['news@shop.example', ALL_OF_SHOP],
    ['Message-ID: <abc.123@shop.example>', ALL_OF_SHOP],
    ['4xk9ab1c2dz', ALL_OF_SHOP],
    ['Jun 10 12:00:00 app postfix/qmgr[7]: 4Xk9aB1c2Dz: removed', ALL_OF_SHOP],
    ['10442', ALL_OF_SHOP],
    ['ÜBERGRÖßE', ALL_OF_SHOP],
    ['🔥', ALL_OF_SHOP],
    ['order 10443', ''],
    ['bbbb22222', 'far'],
    ['0102019eb1675600-5e1f-000007', 'far'],
    ['<0102019eb1675600-5e1f-000007@eu-west-1.amazonses.com>', 'far'],
    ['queued as DDDD44444', 'gone'],
    ['0b39da3ea9', 'Ann.Lee'],
    ['250 2.0.0 Ok', 'Ann.Lee'],
    ['mx.uni.example', 'Ann.Lee'],
    ['[2001:DB8::25]', 'Ann.Lee'],
    ['192.0.2.7', 'b_o'],
    ['192.0.2.70', ''],
    ['spamhaus.org', 'b_o'],
    ['5.7.1', 'b_o'],
    ['GREYLISTED', 'Ann.Lee bxo'],
    ['greylisted blocked', ''],
    ["'; DROP TABLE recipients; -- $? $1", ''],
  ])('%j finds %j', async (q, names) => {
    expect(await found({ q })).toBe(names);
  });

  test("Mailtrail's own ids find their recipients, also that of a leg, and in a link", async () => {
    const [{ id }] = (await own.find({ q: 'b_o' })).data;

    expect(await found({ q: `https://mail.example/messages/${shop.emailId}?x` })).toBe(ALL_OF_SHOP);
    expect(await found({ q: relayed.emailId })).toBe('far');
    expect(await found({ q: id })).toBe('b_o');
    expect(await found({ email_id: shop.emailId })).toBe(ALL_OF_SHOP);
  });

  test("a recipient that went directly shows its own server's queue id, and not that of another's relay", async () => {
    const { id, project, find } = newWorkspace(subject());
    const [app, edge] = [postfixLeg(id, 'app', 'BBBB22222'), postfixLeg(id, 'edge', 'AAAA11111')];
    await project(
      app.tell('email.delivered', { recipient: 'direct@example.com' }),
      app.handsTo(edge),
      edge.tell('email.delivered'),
    );

    expect((await find({ q: 'direct' })).data).toMatchObject([
      { path: [{ host: 'app', id: 'BBBB22222' }] },
    ]);
  });

  test.each([
    [{ status: ['deferred'] }, 'bxo'],
    [{ had: ['email.deferred'] }, 'Ann.Lee bxo'],
    [{ had: ['email.deferred'], status: ['delivered', 'bounced'] }, 'Ann.Lee'],
    [{ had: ['email.delivered'], occurred_after: secondsOn(600) }, 'Ann.Lee'],
    [
      {
        had: ['email.processed'],
        groups: [{ dimension: 'recipient_domain', value: 'post.example' }],
      },
      'b_o bxo',
    ],
    [{ has_bounced: true }, 'b_o late'],
    [{ has_bounced: false, status: ['delivered'] }, 'Ann.Lee Jörg far'],
    [{ bounce_type: 'hard' }, 'late'],
    [{ bounce_rule: 'greylisted' }, 'bxo'],
    [{ bounce_code: '554' }, 'b_o'],
    [{ bounce_code: '5.7.1' }, 'b_o'],
    [{ groups: [{ dimension: 'mailbox_provider', value: 'яндекс' }] }, "o'neil"],
    [{ sender: 'bounces@return.example' }, "o'neil"],
    [{ held: true }, 'held'],
    [{ handed_to: 'LOST.shop.example' }, 'gone'],
    [{ handed_to: '*' }, 'gone'],
    [{ address: 'team@X.example' }, 'late'],
    [{ address: 'lee@uni.example' }, ''],
    [{ sender: 'NEWS@shop.example', q: 'post.example' }, 'b_o bxo'],
    [{ metadata: ['order:10442', 'note:a:b', 'note'] }, ALL_OF_SHOP],
    [{ metadata: ['order:10442', 'other'] }, ''],
    [{ created_after: secondsOn(60), created_before: secondsOn(120) }, 'far'],
  ])('%j leaves %j', async (filter, names) => {
    expect(await found(filter)).toBe(names);
  });

  test("a row tells of its message, and of its recipient just what that message's own list does", async () => {
    const [row] = (await own.find({ address: 'late@firm.example' })).data;

    expect(row).toMatchObject({
      email_id: shop.emailId,
      sender: 'News@Shop.example',
      status: 'delivered',
      late_bounce: { occurred_at: secondsOn(900), bounce_type: 'hard' },
      cause: 'The address does not exist',
    });
    expect(row).toMatchObject((await own.recipients(shop.emailId)).find(({ id }) => id === row.id));
    expect(await own.message(shop.emailId)).toMatchObject({ bounced_later_count: 1 });
  });

  test('pages and a scan give the same rows, newest first', async () => {
    for (const filter of [{}, { q: 'example' }]) {
      const pages = [await own.find(filter, { limit: 3 })];
      for (let cursor; (cursor = pages.at(-1).next_cursor);) {
        pages.push(await own.find(filter, { limit: 3, starting_after: cursor }));
      }
      const scanned = [];
      for await (const rows of own.store.scanRecipients(own.reach, filter)) scanned.push(...rows);

      const times = scanned.map(({ created_at }) => created_at);
      expect(pages.map(({ total_count }) => total_count)).toEqual([9, 9, 9]);
      expect(pages.flatMap(({ data }) => data)).toEqual(scanned);
      expect(times).toEqual(times.toSorted().reverse());
    }
    await expect(own.find({}, { starting_after: 'rubbish' })).rejects.toThrow(CursorError);
  });

  test('a paste with thousands of matches finds each once, however it matches', async () => {
    const big = newWorkspace(subject());
    const [first, second] = [big.observer({ subject: 'Acme news' }), big.observer()];
    const many = Array.from({ length: 2001 }, (_, n) => ({ recipient: `${n}@acme.example` }));
    await big.project(
      ...many.map((to) => first('email.accepted', to)),
      first('email.accepted', { recipient: 'subject@example.com' }),
      second('email.bounced', { detail: { bounce_description: 'Blocked by Acme.' } }),
      second('email.accepted', { recipient: 'other@example.com' }),
    );

    expect((await big.find({ q: 'acme' }, { limit: 1 })).total_count).toBe(2003);
  });

  test.each([{ remote_host: 'email-smtp.eu-west-1.amazonaws.com' }, { is_to_relay: true }])(
    "a hand-off with %j is not an address's last delivery",
    async (detail) => {
      const { id, reach, store, project } = newWorkspace(subject());
      const recipient = 'ann@example.com';
      await project(
        postfixLeg(id, 'app', 'AAAA11111').tell('email.delivered', { recipient, at: 5 }),
        postfixLeg(id, 'app', 'BBBB22222').tell('email.delivered', { recipient, at: 9, detail }),
      );

      expect((await store.describeAddress(reach, recipient)).last_delivered_at).toBe(secondsOn(5));
    },
  );

  test('an address sums up its own mail and that of its alias, and a late bounce is no delivery', async () => {
    const describe = (address) => own.store.describeAddress(own.reach, address);

    expect(await describe('ann.lee@uni.example')).toMatchObject({
      counts: { total: 1, delivered: 1, bounced: 0, bounced_later: 0 },
      last_delivered_at: secondsOn(600),
      last_bounced_at: null,
    });
    expect(await describe('team@x.example')).toMatchObject({
      counts: { total: 1, delivered: 1, bounced_later: 1 },
      last_delivered_at: null,
      last_bounced_at: secondsOn(900),
    });
    expect((await describe('b_o@post.example')).last_bounced_at).toBe(secondsOn(1));
    expect((await describe('nobody@example.com')).counts.total).toBe(0);
  });

  test.each([
    [{ reasons: ['spamhaus'] }, 1],
    [{ reasons: ['Spamhaus.'] }, 1],
    [{ reasons: ['192.0.2.7'] }, 1],
    [{ reasons: ['zen'] }, 0],
    [{ reasons: ['0B39DA3EA9'] }, 0],
    [{ subjects: ['10442'] }, 1],
    [{ subjects: ['#10442 100%'] }, 1],
    [{ tag: ['plan', 'plan:paid'], metadata: ['order:10442'] }, 1],
    [{ tag: ['plan', 'team'] }, 0],
  ])('the search of events by %j has %d bounces', async (filters, total) => {
    const events = ['bounce', ...(filters.reasons ? ['delivery'] : [])];
    expect((await own.searchPage({ filters: { ...filters, events } })).total).toBe(total);
  });
}
