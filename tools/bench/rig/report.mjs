const format = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;

export function heading(title) {
  console.log(`\n${title}`);
}

/** Prints one figure. If it misses its target, the run ends with status 1. */
export function figure(name, value, unit, { atLeast, atMost } = {}) {
  const isMissed = value < atLeast || value > atMost;
  if (isMissed) process.exitCode = 1;
  const target = atLeast ? `at least ${atLeast}` : atMost ? `at most ${atMost}` : '';
  const verdict = target && `${isMissed ? 'MISSED' : 'met'}: ${target}`;
  const line = `  ${name.padEnd(52)}${format(value).padStart(9)} ${unit.padEnd(13)}${verdict}`;
  console.log(line.trimEnd());
}
