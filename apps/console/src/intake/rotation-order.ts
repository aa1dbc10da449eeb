/** The command line's rule: `mail.log`, `mail.log.2.gz`, `maillog-20260104`, `mail.2026-01-04.log`. */
const ROTATED = /^(.*?)(?:[._-](\d{4}-?\d\d-?\d\d[\d_-]*)|\.(\d{1,4}))?(\.log)?(?:\.gz|\.zst)?$/s;

/** Each rotated log oldest first by its names, since a copy loses the times. Unrelated files go by time. */
export function inRotationOrder<Named extends Pick<File, 'name' | 'lastModified'>>(
  files: Named[],
): Named[] {
  const rotations = files
    .toSorted((a, b) => a.lastModified - b.lastModified)
    .map((file) => ({ file, ...rotationOf(file.name) }));
  const families = [...new Set(rotations.map(({ family }) => family))];
  return rotations
    .sort(
      (a, b) =>
        families.indexOf(a.family) - families.indexOf(b.family) ||
        b.age - a.age ||
        a.date.localeCompare(b.date),
    )
    .map(({ file }) => file);
}

function rotationOf(name: string): { family: string; age: number; date: string } {
  const [, stem = name, date, number, extension = ''] = ROTATED.exec(name) ?? [];
  // The file with no number and no date is the one being written. BSD counts from `.0`.
  const age = number === undefined ? (date === undefined ? -1 : 0) : Number(number);
  return { family: stem + extension, age, date: date ?? '' };
}
