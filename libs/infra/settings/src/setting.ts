import { z } from 'zod';

/** What the settings page says of a setting. Both are Markdown, with links from docs/operate. */
interface Explanation {
  meaning: string;
  /** What holds without a value. A default that is given as text, by `prefault`, needs none. */
  unset?: string;
}

/** One section of the settings page. */
export interface SettingGroup {
  title: string;
  introduction: string;
  settings: Record<string, z.ZodType>;
}

export const explanations = z.registry<Explanation>();

/** Keeps a setting's explanation with its schema, which must end in `prefault`, `default` or `optional`. */
export function setting<Schema extends z.ZodPrefault | z.ZodDefault | z.ZodOptional>(
  schema: Schema,
  explanation: Explanation,
): Schema {
  explanations.add(schema, explanation);
  return schema;
}
