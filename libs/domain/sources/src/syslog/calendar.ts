import { parseStamp } from './parse-stamp';
import { parseSyslog } from './parse-syslog';

export interface DatedLines {
  lines: string[];
  year?: number;
}

/** Follows a log from the year that its user says it starts in, across New Year. */
export class Calendar {
  private month?: number;

  constructor(private year?: number) {}

  /** Cuts the lines where the year changes. With no year to start from, they stay as they are. */
  split(lines: string[]): DatedLines[] {
    if (this.year === undefined) return [{ lines }];

    const runs: DatedLines[] = [];
    for (const line of lines) {
      // Only a line that may begin another month is worth taking apart.
      const first = parseStamp(line)?.stamp;
      const mayTurn = !first || (first.year === undefined && first.month !== this.month);
      const stamp = mayTurn ? parseSyslog(line)?.stamp : undefined;
      if (stamp && stamp.year === undefined) {
        const step = stamp.month - (this.month ?? stamp.month);
        if (step < -6) this.year++;
        // A straggler from December, after the first lines of January.
        if (step === 11) this.year--;
        this.month = stamp.month;
      }
      const run = runs.at(-1);
      if (run?.year === this.year) run.lines.push(line);
      else runs.push({ lines: [line], year: this.year });
    }
    return runs;
  }
}
