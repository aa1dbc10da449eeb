export const FULL_HEALTH = 100;
export const HEALTH_FLOOR = 20;

/** Health stands for a mailbox's name with receivers, so an outage of its server costs nothing. */
const EFFECTS = { sent: 1, reply: 5, soft: -2, hard: -10, unknown: -10, complaint: -25 };
export type HealthSignal = keyof typeof EFFECTS;

export function healthAfter(health: number, signal: HealthSignal): number {
  return Math.max(0, Math.min(FULL_HEALTH, health + EFFECTS[signal]));
}
