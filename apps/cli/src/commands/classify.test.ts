import fs from 'node:fs';
import path from 'node:path';
import { removeFolder, ROOT, runMailtrail, temporaryFolder } from '@mailtrail/testing';

const NOTICE = fs.readFileSync(path.join(ROOT, 'libs/domain/bounces/fixtures/postfix-notice.eml'));
const folder = temporaryFolder();
afterAll(() => removeFolder(folder));

const rowsOf = (stdout) => stdout.trimEnd().split('\n').map(JSON.parse);

function write(name, content) {
  fs.writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

test('each line of input gets one line of output, blank ones too', async () => {
  const input = Buffer.from('\ufeff550 No such user\r\n\r\n552 Boîte pleine', 'utf16le');

  const { stdout } = await runMailtrail(['classify'], { input });

  expect(rowsOf(stdout)).toEqual([
    { bounce_class: 10, bounce_type: 'hard', rule: 'unknown-recipient' },
    { bounce_class: 1, bounce_type: 'undetermined', rule: 'unrecognised' },
    { bounce_class: 22, bounce_type: 'soft', rule: 'mailbox-full' },
  ]);
});

test("the operator's rules are used", async () => {
  const rules = write('rules.json', '[{"name": "odd", "class": 25, "phrases": ["hmm"]}]');

  const { stdout } = await runMailtrail(['classify'], {
    input: '550 Hmm\n',
    env: { MAILTRAIL_BOUNCE_RULES: rules },
  });

  expect(rowsOf(stdout)).toMatchObject([{ rule: 'operator:odd' }]);
});

test('a faulty rules file stops the command with one line', async () => {
  const env = { MAILTRAIL_BOUNCE_RULES: write('faulty.json', '[{"name": "odd"}]') };

  const { status, stderr } = await runMailtrail(['classify'], { env });

  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: .*faulty\.json.*rule 1, "class".*\n$/);
});

test('every mail of an mbox is answered, also after a file that is no mail', async () => {
  const table = write('table.csv', 'name,email\n');
  const mbox = write('inbox', `From MAILER-DAEMON Mon Jan  5 10:00:00 2026\n${NOTICE}\n`.repeat(2));

  const { status, stdout, stderr } = await runMailtrail(['classify', '--mail', table, mbox]);

  const recipient = {
    address: 'e-f4x0@uni.example',
    action: 'failed',
    status: '5.7.1',
    bounce_class: 51,
    bounce_type: 'block',
    rule: 'listed',
  };
  expect(rowsOf(stdout)).toEqual(
    Array(2).fill({ file: mbox, kind: 'bounce', recipients: [recipient] }),
  );
  expect(stderr).toMatch(/^error: cannot read .*table\.csv: it is not a mail.*\n$/);
  expect(status).toBe(1);
});
