import { MAX_LINE_LENGTH, splitLines, toUtf8, type Bytes } from '@mailtrail/io';
import { loadClassifier } from '@mailtrail/settings';
import { print } from '../output';
import { readSettings } from '../read-settings';
import { classifyMail } from './classify-mail';

export interface ClassifyFlags {
  mail?: string[];
}

export async function classify({ mail }: ClassifyFlags): Promise<void> {
  const classifyReply = loadClassifier(readSettings({}));
  if (mail) return classifyMail(mail, classifyReply);

  for await (const replies of readReplies(process.stdin)) {
    await print(replies.map((reply) => JSON.stringify(classifyReply(reply))));
  }
}

/** Unlike a log's reader, this keeps blank lines, so that the answers line up with the input. */
async function* readReplies(input: Bytes): AsyncGenerator<string[]> {
  const decode = (line: string): string => splitLines(Buffer.from(line, 'latin1'))[0] ?? '';
  let rest = '';
  for await (const chunk of toUtf8(input)) {
    // A carriage return at the end of a chunk may be half of a line break.
    const lines = (rest + chunk.toString('latin1')).split(/\r?\n|\r(?!$)/);
    rest = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? '';
    yield lines.map(decode);
  }
  if (rest !== '') yield [decode(rest)];
}
