import { freePort } from '@mailtrail/database';
import { eventually } from '../eventually';
import { RemoteServer } from '../postfix/remote-server';
import { submitMail, type Mail } from '../submit-mail';
import { PrivateSystem } from './private-system';

const PROGRAM = 'usr/libexec/sendmail/sendmail';
const MAPS = ['access', 'virtusertable', 'mailertable'];
/** The test's folder is within one that anybody may write to. */
const TRUSTED = [
  'AssumeSafeChown',
  'TrustStickyBit',
  'ForwardFileInUnsafeDirPath',
  'ForwardFileInUnsafeDirPathSafe',
  'IncludeFileInUnsafeDirPath',
  'IncludeFileInUnsafeDirPathSafe',
  'MapInUnsafeDirPath',
];

/** What a test adds to the server. `FOLDER` stands for the server's own. */
export interface SendmailSetup {
  /** Lines of `sendmail.mc`, before its mailers. */
  mc?: string;
  /** The local users. Their mailboxes throw mail away. */
  users?: string[];
  /** Such as `aliases`, `access`, `virtusertable`, `mailertable` or `home/ann/.forward`. */
  files?: Record<string, string>;
}

/** A real Sendmail of the test's own, on a loopback port, whose smart host is `remote`. */
export class TestSendmail {
  readonly address = '127.0.0.1';

  private constructor(
    readonly port: number,
    readonly remote: RemoteServer,
    readonly system: PrivateSystem,
  ) {}

  static async start(setup: SendmailSetup): Promise<TestSendmail> {
    const system = await PrivateSystem.start(['mail', 'smmsp', ...(setup.users ?? [])]);
    const sendmail = new TestSendmail(await freePort(), await RemoteServer.start(), system);
    try {
      await sendmail.launch(setup);
    } catch (error) {
      await sendmail.stop();
      throw error;
    }
    return sendmail;
  }

  /** Hands a message to the daemon over SMTP. */
  send(mail: Mail): Promise<Record<string, string>> {
    return submitMail(this, mail);
  }

  /** Hands a message to the submission program, as the `sendmail` command does. */
  async submit({ from = 'app@example.org', to, subject = 'Hello', headers }: Mail): Promise<void> {
    const args = [`-C${this.system.folder}/submit.cf`, '-oee', '-f', from, ...to];
    const lines = Object.entries({ Subject: subject, ...headers }).map((each) => each.join(': '));
    await this.system.run(PROGRAM, args, `${lines.join('\n')}\n\nHello.\n`);
  }

  /** Runs the `sendmail` command with the daemon's configuration, as with `-q`. */
  command(...args: string[]): Promise<string> {
    return this.system.run(PROGRAM, [`-C${this.system.folder}/sendmail.cf`, ...args]);
  }

  /** Starts a run of the submission program's queue, which goes on in the background. */
  async runClientQueue(): Promise<void> {
    await this.system.run(PROGRAM, [
      `-C${this.system.folder}/submit.cf`,
      '-L',
      'sm-msp-queue',
      '-q',
    ]);
  }

  /** Runs the daemon's queue until only this many envelopes are left in it. */
  async runQueueDownTo(count: number, ...args: string[]): Promise<void> {
    const run = async (): Promise<void> => {
      await this.command('-q', ...args);
      const queue = await this.command('-bp');
      if (!queue.includes(`Total requests: ${count}\n`)) throw new Error(`still queued:\n${queue}`);
    };
    await eventually(run, 20_000, 300);
  }

  /** The lines logged so far. Their times are in UTC. */
  logLines(): string[] {
    return [...this.system.syslog];
  }

  /** Waits for a line that matches. */
  logs(pattern: RegExp): Promise<string> {
    return this.system.waitFor(() => this.logLines(), pattern);
  }

  async stop(): Promise<void> {
    await this.system.stop();
    await this.remote.stop();
  }

  private async launch({ mc = '', files }: SendmailSetup): Promise<void> {
    const { system } = this;
    const here = (text: string): string => text.replaceAll('FOLDER', system.folder);
    system.makeFolder('queue', 'root', 0o700);
    system.makeFolder('client-queue', 'smmsp', 0o770);
    system.makeFolder('spool', 'mail');
    const empty = Object.fromEntries([...MAPS, 'aliases'].map((name) => [name, '']));
    const all = { ...empty, 'service.switch': 'hosts files dns\naliases files\n', ...files };
    for (const [name, text] of Object.entries(all)) system.write(name, here(text));

    await this.compile('sendmail.cf', here(this.daemonMc(mc)));
    await this.compile('submit.cf', here(this.submissionMc()));
    await this.command('-bi');
    system.launch(PROGRAM, [`-C${system.folder}/sendmail.cf`, '-bD', '-L', 'sm-mta']);
    await this.logs(/starting daemon/);
    // That line comes before the port is open.
    await eventually(() => this.system.read('sendmail.pid') || Promise.reject(new Error('no pid')));
  }

  private async compile(name: string, mc: string): Promise<void> {
    const cf = `${this.system.root}/usr/share/sendmail/cf/`;
    const common = `OSTYPE(\`linux')
define(\`confDOMAIN_NAME', \`mail.example.org')
define(\`confSERVICE_SWITCH_FILE', \`${this.system.folder}/service.switch')
define(\`confDONT_BLAME_SENDMAIL', \`${TRUSTED.join()}')
define(\`confDONT_PROBE_INTERFACES', \`True')
define(\`confTO_IDENT', \`0')
define(\`confQUEUE_LA', \`1000')
define(\`confREFUSE_LA', \`1000')
FEATURE(\`nocanonify')
`;
    const args = [`-D_CF_DIR_=${cf}`, `${cf}m4/cf.m4`, '-'];
    this.system.write(name, await this.system.run('usr/bin/m4', args, common + mc));
  }

  private daemonMc(extra: string): string {
    const { address, port } = this.remote;
    return `define(\`QUEUE_DIR', \`FOLDER/queue')
define(\`ALIAS_FILE', \`FOLDER/aliases')
define(\`STATUS_FILE', \`FOLDER/statistics')
define(\`confPID_FILE', \`FOLDER/sendmail.pid')
define(\`confDEF_USER_ID', \`mail:mail')
define(\`SMART_HOST', \`relay:[${address}]')
define(\`RELAY_MAILER_ARGS', \`TCP $h ${port}')
define(\`ESMTP_MAILER_ARGS', \`TCP $h ${port}')
MODIFY_MAILER_FLAGS(\`RELAY', \`+k')
define(\`LOCAL_MAILER_PATH', \`/bin/sh')
define(\`LOCAL_MAILER_FLAGS', \`Pn9')
define(\`LOCAL_MAILER_ARGS', \`sh -c cat>/dev/null $u')
FEATURE(\`no_default_msa')
FEATURE(\`accept_unresolvable_domains')
FEATURE(\`access_db', \`text -T<TMPF> -k0 -v1 -z\\t FOLDER/access')
FEATURE(\`virtusertable', \`text -k0 -v1 -z\\t FOLDER/virtusertable')
FEATURE(\`mailertable', \`text -k0 -v1 -z\\t FOLDER/mailertable')
DAEMON_OPTIONS(\`Name=MTA, Addr=${this.address}, Port=${this.port}')
LOCAL_DOMAIN(\`example.org')
${extra}
MAILER(\`local')
MAILER(\`smtp')
`;
  }

  private submissionMc(): string {
    return `define(\`MSP_QUEUE_DIR', \`FOLDER/client-queue')
define(\`RELAY_MAILER_ARGS', \`TCP $h ${this.port}')
FEATURE(\`msp', \`[${this.address}]')
`;
  }
}
