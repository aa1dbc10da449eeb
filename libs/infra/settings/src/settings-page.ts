import { z } from 'zod';
import { GROUPS } from './groups';
import { explanations, type SettingGroup } from './setting';
import { variableOf } from './settings';

export const SETTINGS_PAGE = 'docs/operate/settings.md';

const OPENING = `# Settings

<!-- Made by \`npm run docs:settings\` from libs/infra/settings/src/groups. Make changes there. -->

Settings are environment variables. Mailtrail checks them when it starts, and stops if one has a wrong value.

- A command-line flag outranks its variable, and an empty variable counts as unset.
- A variable that looks like a setting but is none gets a warning, since it is probably misspelt.
- A duration is a number and a unit: \`500ms\`, \`5s\`, \`30m\`, \`2h\` or \`10d\`.
- A list has commas between its items.
`;

/** The settings page, in Markdown. It throws if a setting is not fully described. */
export function settingsPage(groups: SettingGroup[] = GROUPS): string {
  return [OPENING, ...groups.map(section)].join('\n');
}

function section({ title, introduction, settings }: SettingGroup): string {
  const rows = [
    ['Variable', 'Meaning', 'Accepts', 'Default'],
    ['---', '---', '---', '---'],
    ...Object.entries(settings).map(([name, schema]) => cells(variableOf(name), schema)),
  ];
  const table = rows.map((row) => `| ${row.join(' | ')} |\n`).join('');
  return `## ${title}\n\n${introduction}\n\n${table}`;
}

function cells(variable: string, schema: z.ZodType): string[] {
  const { meaning, unset } = explanations.get(schema) ?? {};
  if (!meaning) throw new Error(`${variable} has no description; define it with setting()`);

  const accepts = (schema as z.ZodOptional<z.ZodType>).unwrap().description;
  if (!accepts) throw new Error(`${variable} does not say what it accepts; describe() its value`);

  // Any other default may be computed, and would make the page differ from machine to machine.
  const fallback =
    schema instanceof z.ZodPrefault ? `\`${String(schema.def.defaultValue)}\`` : unset;
  if (!fallback) throw new Error(`${variable} does not say what holds when it is unset`);

  return [`\`${variable}\``, meaning, accepts, fallback];
}
