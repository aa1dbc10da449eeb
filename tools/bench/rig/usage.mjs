// What processes have used, from Linux's /proc.
import fs from 'node:fs';

const TICKS_PER_SECOND = 100;

function read(pid, file) {
  try {
    return fs.readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** Of a process and all its children, whether they have ended or not. */
function cpuSeconds(pid) {
  // The name, in brackets, may hold spaces. The four times are fields 14 to 17.
  const times = read(pid, 'stat').split(') ').at(-1).split(' ').slice(11, 15);
  const children = read(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  return sum(times.map(Number)) / TICKS_PER_SECOND + sum(children.map(cpuSeconds));
}

/** Gives a function that tells, by name, the seconds that a deployment's processes have used since. */
export function meterCpu({ services, others }) {
  const pids = [
    ...Object.entries(services).map(([name, { pid }]) => [name, pid]),
    ...Object.entries(others),
  ];
  const before = pids.map(([, pid]) => cpuSeconds(pid));
  return () =>
    Object.fromEntries(pids.map(([name, pid], at) => [name, cpuSeconds(pid) - before[at]]));
}

/** The most memory that a process has had resident so far. */
export function peakMegabytes(pid) {
  return Number(/VmHWM:\s+(\d+)/.exec(read(pid, 'status'))?.[1] ?? 0) / 1024;
}

export function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}
