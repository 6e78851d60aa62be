// Does what the tutorial says, in a real shell, and compares what comes out with what the page shows.
import { match, strictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { tutorialPage, tutorialSteps } from './tutorial.js';

/** Resolves once the page at the URL shows the text. */
export type Browse = (url: string, text: string) => Promise<void>;

interface Command {
  /** Its standard output and error together, so far. */
  readonly printed: () => string;
  /** Resolves when it has printed this, or has ended. */
  until(pattern: RegExp): Promise<unknown>;
  /** Its exit code, once its children too have ended. */
  readonly ended: Promise<number | null>;
  signal(name: NodeJS.Signals): void;
}

const LIMIT_MS = 200_000;

/** `start` holds the tarball of @switchyard/grpc. Gives the project's folder. */
export async function followTutorial(start: string, browse?: Browse): Promise<string> {
  const terminals = new Map<string, Command>();
  let folder = start;
  try {
    for (const step of tutorialSteps(await withOwnAddresses(tutorialPage()))) {
      if (step.kind === 'save') {
        await mkdir(dirname(join(folder, step.file)), { recursive: true });
        await writeFile(join(folder, step.file), step.text);
      } else if (step.kind === 'open') {
        await browse?.(step.url, step.text);
      } else if (step.terminal === undefined) {
        const command = launch(step.command, folder);
        strictEqual(await command.ended, 0, `${step.command} failed:\n${command.printed()}`);
        if (step.output !== undefined) match(command.printed(), patternOf(step.output));
        folder = join(folder, /^cd (.*)/m.exec(step.command)?.[1] ?? '');
      } else {
        await interrupt(terminals.get(step.terminal));
        const [command, shown] = [launch(step.command, folder), patternOf(step.output ?? '')];
        terminals.set(step.terminal, command);
        await command.until(shown);
        match(command.printed(), shown);
      }
    }
    return folder;
  } finally {
    await Promise.all([...terminals.values()].map(interrupt));
  }
}

/** Something else on the machine may have the page's ports or its name. */
async function withOwnAddresses(page: string): Promise<string> {
  const addresses = [...new Set(page.match(/127\.0\.0\.1:\d+/g))];
  const holders = addresses.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(holders.map((holder) => once(holder, 'listening')));
  const ports = holders.map((holder) => (holder.address() as AddressInfo).port);
  await Promise.all(holders.map((holder) => once(holder.close(), 'close')));
  return page
    .replace(/127\.0\.0\.1:\d+/g, (address) => `127.0.0.1:${ports[addresses.indexOf(address)]}`)
    .replace(/shm:\w+/g, `$&-${randomUUID()}`);
}

/** `…` stands for what varies. */
function patternOf(shown: string): RegExp {
  const literals = shown.trim().replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return RegExp(`^\\s*${literals.replaceAll('…', '[^]*')}\\s*$`);
}

/** Ctrl-C. */
async function interrupt(command: Command | undefined): Promise<void> {
  command?.signal('SIGINT');
  await command?.ended;
}

function launch(script: string, cwd: string): Command {
  const env = {
    // The test's own npm would pass on its project's settings.
    ...Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))|^FORCE_COLOR/.test(name)),
    ),
    PATH: process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, ''),
    NO_COLOR: '1',
    no_proxy: `127.0.0.1,${process.env.no_proxy ?? ''}`,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  const child = spawn('sh', ['-ec', `exec 2>&1\n${script}`], { cwd, env, detached: true });
  let [printed, isRunning] = ['', true];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    printed += text;
  });
  const signal = (name: NodeJS.Signals): void => {
    if (isRunning && child.pid !== undefined) process.kill(-child.pid, name);
  };
  const limit = setTimeout(signal, LIMIT_MS, 'SIGKILL');
  const ended = once(child, 'close').then(([code]) => {
    isRunning = false;
    clearTimeout(limit);
    return code;
  });
  const until = (pattern: RegExp): Promise<unknown> =>
    new Promise((resolve) => {
      child.stdout.on('data', () => pattern.test(printed) && resolve(undefined));
      ended.then(resolve);
    });
  return { printed: () => printed, until, ended, signal };
}
