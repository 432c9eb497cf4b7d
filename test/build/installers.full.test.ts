import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { Arch, build, Platform } from 'electron-builder';
import semver from 'semver';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ELECTRON, NO_ELECTRON } from '../e2e/runtimes';
import { ROOT } from '../support/scenarios';
import { needing, onPath, scratch, scratchFile } from '../support/tools';

const require = createRequire(import.meta.url);
const { getConfig, validateConfiguration } = require('app-builder-lib/out/util/config/config');
const manifest = require('../../package.json');
const onLinux = needing(process.platform === 'linux' ? undefined : 'this is for Linux');

describe.for(['electron-builder.yml', 'build/release.yml'])('%s', (file) => {
  it("meets electron-builder's schema", async () => {
    const config = await getConfig(ROOT, file, null);
    await validateConfiguration(config, { isEnabled: false });
    await expect(
      validateConfiguration({ ...config, toolsets: { appimage: '9' } }, { isEnabled: false }),
    ).rejects.toThrow();
  });

  it('asks for a dmg for each processor, signed ad hoc', async () => {
    const { mac } = await getConfig(ROOT, file, null);
    expect(mac).toMatchObject({
      target: [{ target: 'dmg', arch: ['arm64', 'x64'] }],
      identity: '-',
      hardenedRuntime: false,
    });
  });
});

it('states the least macOS that the shipped Electron names', async () => {
  const { mac } = await getConfig(ROOT, 'electron-builder.yml', null);
  const [, name] = /macOS \((\w+) and up\)/.exec(readFileSync(join(ROOT, 'node_modules/electron/README.md'), 'utf8'));
  expect(readFileSync(join(ROOT, 'docs/installing.md'), 'utf8')).toContain(
    `macOS ${parseInt(mac.minimumSystemVersion)} (${name}) or later`,
  );
});

/** Runs electron-builder up to the point where it would fetch the tool that makes the installer. */
async function preparedFor(target, read) {
  const prepackaged = scratch();
  mkdirSync(join(prepackaged, 'resources'));
  let prepared;
  await build({
    projectDir: ROOT,
    prepackaged,
    publish: 'never',
    targets: Platform.LINUX.createTarget(target, Arch.x64),
    config: { directories: { output: scratch() }, extraMetadata: { homepage: 'https://example.org' } },
    effectiveOptionComputed: async (options) => Boolean((prepared = read(options))),
  });
  return prepared;
}

onLinux("leaves the sandbox on in the AppImage's launcher", async () => {
  expect(await preparedFor('AppImage', ({ desktop }) => desktop)).toMatch(/^Exec=AppRun %U$/m);
});

onLinux("names the deb's launcher as the window names itself", async () => {
  const { args, desktop } = await preparedFor('deb', ([args, file]) => ({ args, desktop: readFileSync(file, 'utf8') }));
  expect(args.at(-1).split('=')[1]).toBe(`/usr/share/applications/${manifest.desktopName}`);
  expect(desktop).toContain(`StartupWMClass=${basename(manifest.desktopName, '.desktop')}\n`);
});

onLinux("installs the deb's icon at sizes that the hicolor theme lists", async () => {
  const icons = await preparedFor('deb', ([args]) => args.filter((argument) => argument.includes('/hicolor/')));
  const sizes = icons.map((argument) => {
    const [, file, size] = /^(.*)=\/usr\/share\/icons\/hicolor\/(\d+)x\2\/apps\/firstmover\.png$/.exec(argument);
    expect(readFileSync(file).readUInt32BE(16)).toBe(Number(size));
    return Number(size);
  });
  expect(sizes).toEqual([16, 24, 32, 48, 64, 128, 256, 512]);
});

it('installs on Windows for one user, for whom electron-builder then registers the files', async () => {
  const { nsis } = await getConfig(ROOT, 'build/release.yml', null);
  expect([nsis.perMachine, nsis.selectPerMachineByDefault]).toEqual([false, undefined]);
  const macros = readFileSync(require.resolve('app-builder-lib/templates/nsis/include/FileAssociation.nsh'), 'utf8');
  expect(new Set(macros.match(/(?<=^ +WriteRegStr )\w+/gm))).toEqual(new Set(['SHELL_CONTEXT']));
});

it('installs in the workflow what .ci/run does, since both fail on a skipped test', () => {
  const read = (file) => readFileSync(join(ROOT, file), 'utf8');
  const lists = read('.ci/run')
    .match(/(?<=^for need in )[^;]+/gm)
    .join(' ');
  const installed = read('.github/workflows/release.yml')
    .match(/(?<=apt-get install ).*/g)
    .join(' ')
    .split(' ');
  const onTheRunner = ['chromium', 'python3', 'bsdutils', 'git'];
  expect(lists.match(/(?<=:)\S+/g).filter((name) => !installed.includes(name))).toEqual(onTheRunner);
});

needing(onPath('dpkg-query') ? NO_ELECTRON : 'this asks dpkg')(
  'makes the deb depend on every library that Electron loads',
  async () => {
    const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim().split('\n');
    const namesIn = (list) => list.split(/[,|]/).map((item) => /[^\s:]+/.exec(item)?.[0]);
    const needs = new Map(
      output('dpkg-query', '-W', '-f', '${Package}\t${Depends},${Pre-Depends}\n')
        .map((line) => line.split('\t'))
        .map(([name, list]) => [name, namesIn(list)]),
    );
    const brought = new Set(namesIn((await getConfig(ROOT, 'electron-builder.yml', null)).deb.depends.join()));
    for (const name of brought) for (const other of needs.get(name) ?? []) brought.add(other);

    const libraries = output('ldd', ELECTRON)
      .flatMap((line) => /=> (\/\S+)/.exec(line)?.[1] ?? [])
      .filter((path) => dirname(realpathSync(path)) !== dirname(realpathSync(ELECTRON)))
      .map((path) => `*/${basename(dirname(path))}/${basename(path)}`);
    const owners = output('dpkg-query', '-S', ...libraries).map((line) => line.split(':')[0]);
    expect(owners).toContain('libgbm1');
    expect(owners.filter((name) => !brought.has(name))).toEqual([]);
  },
);

it('admits no Node that the tools to build, test and lint exclude', () => {
  const { packages } = require('../../package-lock.json');
  const excluding = ['vite', 'rolldown', '@sveltejs/vite-plugin-svelte', 'vitest', 'eslint', 'pdfmake'].filter(
    (name) => !semver.subset(manifest.engines.node, packages[`node_modules/${name}`].engines.node),
  );
  expect(excluding).toEqual([]);
});

describe('npm start, when Electron dies at once', () => {
  /** Starts as an ordinary user, with a stand-in for Electron and for the kernel's setting. */
  async function start(restriction, ...args) {
    const runtime = join(realpathSync(scratch()), 'my [runtime]');
    mkdirSync(runtime);
    writeFileSync(join(runtime, 'electron'), '#!/bin/sh\nexit 133\n', { mode: 0o755 });
    const system = scratchFile(
      'system.cjs',
      `const fs = require('node:fs');
      const read = fs.readFileSync;
      fs.readFileSync = (path, ...rest) =>
        path === '/proc/sys/kernel/apparmor_restrict_unprivileged_userns' ? '${restriction}\\n' : read(path, ...rest);
      require('node:module').syncBuiltinESMExports();
      process.getuid = () => 1000;`,
    );
    const child = spawn(process.execPath, ['--require', system, join(ROOT, 'scripts/start.js'), ...args], {
      env: { ...process.env, DISPLAY: ':0', BROWSER: 'none', ELECTRON_OVERRIDE_DIST_PATH: runtime },
    });
    onTestFinished(() => void child.kill());
    let said = '';
    child.stdout.on('data', (chunk) => (said += chunk));
    await expect.poll(() => said, { timeout: 60_000 }).toContain('Press Ctrl-C');
    expect(said).toContain('Electron could not start on this system, so Firstmover runs in your browser');
    return { said, folder: dirname(runtime) };
  }

  onLinux('names AppArmor and gives a profile for that executable', async () => {
    const { said, folder } = await start(1);
    expect(said).toContain('The likely cause is AppArmor');
    expect(said).toContain(`"${folder}/my \\[runtime\\]/electron" flags=(unconfined) {\n  userns,`);
  });

  onLinux('does not blame AppArmor where it restricts nothing, or the sandbox is off', async () => {
    expect((await start(0)).said).not.toContain('AppArmor');
    expect((await start(1, '--no-sandbox')).said).not.toContain('AppArmor');
  });
});
