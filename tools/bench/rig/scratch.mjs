import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A temporary folder, and what was started in it. */
class Scratch {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailtrail-bench-'));
  #undoings = [() => fs.rmSync(this.folder, { recursive: true, force: true })];

  constructor() {
    // Started by root, PostgreSQL runs as another user.
    fs.chmodSync(this.folder, 0o711);
  }

  path(name) {
    return path.join(this.folder, name);
  }

  defer(undo) {
    this.#undoings.push(undo);
  }

  async clear() {
    while (this.#undoings.length > 0) await this.#undoings.pop()();
  }
}

/** However the work ends, all that it deferred is undone, last first. */
export async function inScratch(work) {
  const scratch = new Scratch();
  try {
    return await work(scratch);
  } finally {
    await scratch.clear();
  }
}
