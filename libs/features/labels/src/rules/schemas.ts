import { checkRule, ruleShape, trustSchema } from '@mailtrail/sources';
import { z } from 'zod';

/** Ingest tries each of them on every event. */
export const MAX_RULES = 100;

const position = z
  .int()
  .min(1)
  .max(MAX_RULES)
  .optional()
  .describe('Its place in the order, from 1. Without it, a new rule goes last, and another stays.');

export const placedRuleSchema = z.strictObject({ ...ruleShape, position }).superRefine(checkRule);
export const storedRuleSchema = z.object({ id: z.string(), ...ruleShape });

export const labelSettingsSchema = z.object({
  rules: z
    .array(storedRuleSchema)
    .describe('In order. For each label, the first that matches counts.'),
  trust: trustSchema.nullable().describe("Whose headers count. Null if everybody's do."),
});

export type PlacedRule = z.output<typeof placedRuleSchema>;
export type StoredRule = z.output<typeof storedRuleSchema>;
export type LabelSettings = z.output<typeof labelSettingsSchema>;
