const format = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;

export function heading(title) {
  console.log(`\n${title}`);
}

export function figure(name, value, unit) {
  console.log(`  ${name.padEnd(52)}${format(value).padStart(9)} ${unit}`.trimEnd());
}
