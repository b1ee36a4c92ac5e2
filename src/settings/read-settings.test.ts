import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { packageFile } from '../runtime/package-files';
import { schedules } from './cycle-settings';
import { loadSettings, parseSettings } from './read-settings';

const folder = mkdtempSync(join(tmpdir(), 'tieline-settings-'));
const path = join(folder, 'tieline.yaml');
const FILES = 'modelFile: grid.m\npointsFile: lists/points.csv\n';

afterAll(() => rmSync(folder, { recursive: true }));

function load(content) {
  writeFileSync(path, content);
  return loadSettings(path);
}

const faultOf = (content) =>
  load(content).then(
    () => 'accepted',
    (error) => error.message.replaceAll(path, 'tieline.yaml'),
  );

it('listens on loopback, keeps control off and has no password unless told otherwise', async () => {
  const settings = await load(FILES);
  expect(settings).toMatchObject({ http: { host: '127.0.0.1' }, control: { enabled: false } });
  expect(settings.access.adminPassword).toBeUndefined();
});

it("takes paths from the file's own folder", async () => {
  const settings = await load(`${FILES}http: { tls: { certificateFile: /etc/a.pem, keyFile: a.key } }`);
  expect(settings.pointsFile).toBe(join(folder, 'lists/points.csv'));
  expect(settings.dataFolder).toBe(join(folder, 'tieline-data'));
  expect(settings.http.tls).toEqual({ certificateFile: '/etc/a.pem', keyFile: join(folder, 'a.key') });
});

it('documents the true defaults in config/tieline.yaml', async () => {
  const documented = await loadSettings(packageFile('config/tieline.yaml'));
  const { modelFile, pointsFile, dataFolder } = documented;
  const usual = parseSettings({ modelFile, pointsFile, dataFolder });
  const comparable = ({ cycle, ...rest }) => ({ ...rest, cycle: { ...cycle, studies: schedules(cycle) } });
  expect(comparable(documented)).toEqual(comparable(usual));
});

it('reads secrets from the environment and from files', async () => {
  process.env.TIELINE_TEST_URL = 'postgres://ems:pw@db/ems';
  writeFileSync(join(folder, 'secret'), 'correct horse battery\r\n');
  const settings = await load(
    `${FILES}database:\n  url: !env TIELINE_TEST_URL\naccess:\n  adminPassword: !file secret\n`,
  );
  expect(settings.database.url).toBe('postgres://ems:pw@db/ems');
  expect(settings.access.adminPassword).toBe('correct horse battery');
});

it('reads a file as Notepad saves it', async () => {
  const settings = await load(Buffer.from(`\uFEFF${FILES}http:\n  port: 9000\n`.replaceAll('\n', '\r\n'), 'utf16le'));
  expect(settings.http.port).toBe(9000);
});

it.each([
  ['http:\n  port: eighty', 'line 4: http.port must be a number, not "eighty".'],
  ['http:\n  prot: 80', 'line 4: http cannot have a field "prot".'],
  ['logLevel: loud', 'line 3: logLevel must be one of debug, info, warn, error, silent, not "loud".'],
  ['links:\n  - id: a\n    protocol: modbus-tcp', 'line 4: links[0].host is missing.'],
  ['database:\n  url: !env NOT_SET_ANYWHERE', 'line 4: the environment variable "NOT_SET_ANYWHERE" is not set.'],
  ['http:\n  port:\u00a080', 'line 4: a no-break space stands where YAML needs a plain one.'],
  ['modelFile: other.m', 'line 3: this is not valid YAML: Map keys must be unique.'],
  ['http:\n\tport: 80', 'line 4: this is not valid YAML: Tabs are not allowed as indentation.'],
])('places the fault in %j', async (lines, fault) => {
  expect(await faultOf(FILES + lines)).toBe(`tieline.yaml ${fault}`);
});

it('lists every fault at once', async () => {
  expect((await faultOf('http:\n  port: -1\n')).split('\n')).toEqual([
    'tieline.yaml: modelFile is missing.',
    'tieline.yaml: pointsFile is missing.',
    'tieline.yaml line 2: http.port must be at least 0, not -1.',
  ]);
});

it.each([
  'adminPassword: 31415926535897',
  'adminPassword: !31415926535897',
  'adminPassword: *31415926535897',
  'sessionHours: !file pi',
])('keeps the secret out of the message for %j', async (line) => {
  writeFileSync(join(folder, 'pi'), '31415926535897');
  const fault = await faultOf(`${FILES}access:\n  ${line}\n`);
  expect(fault).toMatch(/^tieline.yaml line 4: /);
  expect(fault).not.toContain('31415');
});
