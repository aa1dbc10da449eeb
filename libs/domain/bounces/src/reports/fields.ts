const FIELD = /^([a-z][\w-]{0,75})[ \t]?:(.*)$/is;

export type Field = [name: string, value: string];

/** `Name: value` lines, as in a mail header. Names are in lower case. */
export class Fields {
  constructor(readonly entries: readonly Field[] = []) {}

  /** Takes any other line as a continuation, because servers often forget to indent one. */
  static parse(text: string): Fields {
    const entries: Field[] = [];
    let open: Field | undefined;
    for (const line of text.split('\n')) {
      const [, name, value = ''] = FIELD.exec(line) ?? [];
      if (name) entries.push((open = [name.toLowerCase(), value]));
      else if (line.trim() === '' || line.startsWith('--')) open = undefined;
      else if (open) open[1] += ` ${line.trim()}`;
    }
    return new Fields(entries);
  }

  /** The first value that is not empty, trying the names in order. */
  get(...names: string[]): string | undefined {
    return this.all(...names)[0];
  }

  all(...names: string[]): string[] {
    const values: string[] = [];
    for (const wanted of names) {
      for (const [name, value] of this.entries) {
        if (name === wanted && value.trim() !== '') values.push(value.trim());
      }
    }
    return values;
  }
}
