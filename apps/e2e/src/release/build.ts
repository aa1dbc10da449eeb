import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { Child, cleanEnvironment, ROOT } from '@mailtrail/testing';

type Variables = Record<string, string>;

/** One version of the `mailtrail` command. */
export class Build {
  private constructor(readonly folder: string) {}

  static current(): Build {
    return new Build(ROOT);
  }

  static released(): Build {
    const tool = path.join(ROOT, 'tools/release.mjs');
    return new Build(execFileSync(process.execPath, [tool], { encoding: 'utf8' }).trim());
  }

  start(args: string[], env: Variables = {}): Child {
    const entry = path.join(this.folder, 'bin/mailtrail.js');
    return new Child(process.execPath, [entry, ...args], {
      env: { ...cleanEnvironment(), ...env },
    });
  }

  /** Runs a command that must succeed, and gives what it printed. */
  async run(args: string[], env: Variables = {}): Promise<string> {
    const child = this.start(args, env);
    if ((await child.exited) !== 0) throw new Error(`${args.join(' ')} failed: ${child.stderr}`);
    return child.stdout.trim();
  }
}
