import { loadSettings, SETTING_VARIABLES } from '@mailtrail/settings';
import { runMailtrail } from '@mailtrail/testing';
import { load } from 'js-yaml';
import { readProjectFile } from '../support/deploy-files';

const yaml = (file) => load(readProjectFile(file));
const manifest = (name) => yaml(`deploy/kubernetes/${name}.yaml`);
const deployments = manifest('services').items.filter(({ kind }) => kind === 'Deployment');

test('every setting that the deployment files name exists, and the example values pass', () => {
  const named = [
    'docker-compose.yml',
    'deploy/Dockerfile',
    'deploy/mailtrail.service',
    'deploy/kubernetes/settings.yaml',
    'docs/operate/deploying.md',
  ].flatMap((file) => readProjectFile(file).match(/MAILTRAIL_[A-Z_]+/g));

  expect(SETTING_VARIABLES).toEqual(expect.arrayContaining(named));
  expect(loadSettings(manifest('settings').data).kafkaBrokers).toEqual(['kafka:9092']);
});

test('Compose, Kubernetes and Prometheus each have every service that `serve` knows', async () => {
  const { stderr } = await runMailtrail(['serve', 'nothing']);
  const known = /Allowed choices are (.*)\./.exec(stderr)[1].split(', ').sort();
  const [{ names, port }] = yaml('deploy/prometheus/prometheus.yml').scrape_configs[0]
    .dns_sd_configs;

  const { services } = yaml('docker-compose.yml');
  expect(known.map((name) => services[name].command)).toEqual(known.map((name) => `serve ${name}`));
  expect(deployments.map(({ spec }) => spec.template.spec.containers[0].args).sort()).toEqual(
    known.map((name) => ['serve', name]),
  );
  expect([names.sort(), port]).toEqual([known, loadSettings({}).port]);
});

test('Compose passes on the settings that the page on people asks for', () => {
  const asked = readProjectFile('docs/features/people.md').match(/MAILTRAIL_[A-Z_]+/g);

  expect(Object.keys(yaml('docker-compose.yml')['x-image'].environment)).toEqual(
    expect.arrayContaining(asked),
  );
});

test("every pod runs this version's image as the image's user, with limits and no privileges", () => {
  const user = Number(/^USER (\d+)/m.exec(readProjectFile('deploy/Dockerfile'))[1]);
  const { version } = JSON.parse(readProjectFile('package.json'));

  for (const { spec } of [...deployments, manifest('migrate')]) {
    expect(spec.template.spec).toMatchObject({
      securityContext: { runAsNonRoot: true, runAsUser: user },
      containers: [
        {
          image: `mailtrail:${version}`,
          resources: { limits: { memory: expect.any(String) } },
          securityContext: { readOnlyRootFilesystem: true, allowPrivilegeEscalation: false },
        },
      ],
    });
  }
});

test('systemd signals Mailtrail alone, and gives it longer to stop than it takes', () => {
  const unit = readProjectFile('deploy/mailtrail.service');

  expect(unit).toMatch(/^ExecStart=.*\bmailtrail up$/m);
  expect(unit).toMatch(/^KillMode=mixed$/m);
  expect(Number(/^TimeoutStopSec=(\d+)$/m.exec(unit)[1])).toBeGreaterThan(25);
});

test('a rollout waits for /readyz, and an outage restarts no pod', () => {
  for (const { spec } of deployments) {
    const [{ startupProbe, readinessProbe, livenessProbe }] = spec.template.spec.containers;

    expect([startupProbe.httpGet.path, readinessProbe.httpGet.path]).toContain('/readyz');
    expect(livenessProbe.httpGet.path).toBe('/healthz');
  }
});

test('every alert has a section in the alerts page, and a test in which it fires', () => {
  const [{ rules }] = yaml('deploy/prometheus/alerts.yml').groups;
  const firing = yaml('deploy/prometheus/alerts.test.yml')
    .tests.flatMap(({ alert_rule_test }) => alert_rule_test)
    .flatMap(({ alertname, exp_alerts }) => (exp_alerts ? alertname : []));

  for (const { alert, annotations } of rules) {
    expect(annotations.runbook).toBe(`docs/operate/alerts.md#${alert.toLowerCase()}`);
    expect(readProjectFile('docs/operate/alerts.md')).toContain(`\n## ${alert}\n`);
    expect(firing).toContain(alert);
  }
});
