// Compares the bounce library with Sisimai (Debian: libsisimai-perl) on the same input.
// usage: npm run build && node tools/bench/bounces.mjs MAIL_FOLDER REPLIES_FILE
// REPLIES_FILE has one reply to a line, as text or as JSON with a "reply" field.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import bounces from '../../dist/libs/domain/bounces/src/index.js';

const ROUNDS = 9;
const ROUND_SECONDS = 0.5;

/** Reads its input from the first line, then times one round for each task that it is sent. */
const SISIMAI = String.raw`
  use strict; use JSON::PP; use Sisimai; use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);
  $| = 1; $SIG{__WARN__} = sub {};
  my %input = %{ decode_json(scalar <STDIN>) };
  utf8::encode($_) for map { @$_ } values %input;
  my $read = Sisimai->can('rise') || Sisimai->can('make');
  my %run = (mail => sub { $read->('Sisimai', shift) }, replies => sub { Sisimai->match(shift) });
  print "$Sisimai::VERSION\n";
  while (my $task = <STDIN>) {
    chomp $task;
    my ($start, $count, $spent) = (clock_gettime(CLOCK_PROCESS_CPUTIME_ID), 0, 0);
    while ($spent < ${ROUND_SECONDS}) {
      $run{$task}->($_) for @{ $input{$task} };
      $count += @{ $input{$task} };
      $spent = clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $start;
    }
    print $count / $spent, "\n";
  }`;

const [folder, repliesFile] = process.argv.slice(2);
if (!folder || !repliesFile) fail('usage: node tools/bench/bounces.mjs MAIL_FOLDER REPLIES_FILE');

const input = {
  mail: fs.readdirSync(folder).map((name) => path.join(folder, name)),
  replies: fs
    .readFileSync(repliesFile, 'utf8')
    .split(/\r?\n/)
    .filter(Boolean)
    .map((line) => (line.startsWith('{') ? JSON.parse(line).reply : line)),
};
const tasks = {
  mail: {
    floor: 1,
    async run() {
      for (const file of input.mail) {
        await bounces.readReport(fs.readFileSync(file), bounces.classifyReply);
      }
    },
  },
  replies: { floor: 10, run: () => input.replies.forEach((reply) => bounces.classifyReply(reply)) },
};

const perl = spawn('perl', ['-e', SISIMAI], { stdio: ['pipe', 'pipe', 'inherit'] });
const answers = readline.createInterface(perl.stdout)[Symbol.asyncIterator]();
perl.on('error', sisimaiMissing).stdin.on('error', sisimaiMissing);

const version = await askSisimai(JSON.stringify(input));
console.log(`Node ${process.versions.node} and Sisimai ${version}, per second of CPU time`);
const results = {};
for (const [name, task] of Object.entries(tasks)) {
  // The two take turns, so that a busy machine slows both. The first round only warms them up.
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    rounds.push({ ours: await rateOf(name), theirs: Number(await askSisimai(name)) });
  }
  rounds.shift();
  const ratio = median(rounds.map(({ ours, theirs }) => ours / theirs));
  results[name] = {
    samples: input[name].length,
    Mailtrail: Math.round(median(rounds.map(({ ours }) => ours))),
    Sisimai: Math.round(median(rounds.map(({ theirs }) => theirs))),
    ratio: Number(ratio.toFixed(1)),
    floor: task.floor,
  };
  if (ratio < task.floor) process.exitCode = 1;
}
perl.stdin.end();
console.table(results);

async function rateOf(name) {
  const start = process.cpuUsage();
  for (let count = input[name].length; ; count += input[name].length) {
    await tasks[name].run();
    const { user, system } = process.cpuUsage(start);
    const seconds = (user + system) / 1e6;
    if (seconds >= ROUND_SECONDS) return count / seconds;
  }
}

async function askSisimai(line) {
  perl.stdin.write(`${line}\n`);
  return (await answers.next()).value ?? sisimaiMissing();
}

function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function sisimaiMissing() {
  fail('Sisimai did not answer. Install it with: apt-get install libsisimai-perl');
}

function fail(message) {
  console.error(message);
  process.exit(2);
}
