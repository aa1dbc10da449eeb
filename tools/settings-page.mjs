// Writes the settings page from the schema, as built into dist/. Usage: npm run docs:settings
import fs from 'node:fs';
import path from 'node:path';
import page from '../dist/libs/infra/settings/src/settings-page.js';

const { SETTINGS_PAGE, settingsPage } = page;
fs.writeFileSync(path.join(import.meta.dirname, '..', SETTINGS_PAGE), settingsPage());
