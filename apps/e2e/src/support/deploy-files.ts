import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '@mailtrail/testing';

interface Dashboard {
  panels: { targets?: { expr: string }[] }[];
}

export function readProjectFile(file: string): string {
  return fs.readFileSync(path.join(ROOT, file), 'utf8');
}

/** With Grafana's variables filled in as it would for "All". */
export function dashboardQueries(): string[] {
  const { panels } = JSON.parse(
    readProjectFile('deploy/grafana/dashboards/mailtrail.json'),
  ) as Dashboard;
  return panels
    .flatMap(({ targets = [] }) => targets)
    .map(({ expr }) => expr.replaceAll('$__rate_interval', '1m').replaceAll('$group', '.+'));
}
