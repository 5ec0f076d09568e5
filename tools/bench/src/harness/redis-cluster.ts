// A Redis server and workers of our own, on loopback, for the tests and the benchmark.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN } from './processes.js';

export const PASSWORD = 'hush-7f3a';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

class Child {
  stdout = '';
  stderr = '';
  readonly process: ChildProcessWithoutNullStreams;
  readonly ended: Promise<number | null>;

  constructor(command: string, args: string[], cwd?: string) {
    this.process = spawn(command, args, { cwd });
    this.process.stdout.on('data', (text: Buffer) => (this.stdout += text));
    this.process.stderr.on('data', (text: Buffer) => (this.stderr += text));
    this.ended = once(this.process, 'close').then(([status]) => status as number | null);
  }

  /** Resolves once the output matches. */
  async says(pattern: RegExp): Promise<this> {
    const early = this.ended.then(() => true);
    while (!pattern.test(this.stdout + this.stderr)) {
      const gone = await Promise.race([early, sleep(10)]);
      if (gone && !pattern.test(this.stdout + this.stderr))
        throw new Error(`it ended without ${pattern}: ${this.stdout}${this.stderr}`);
    }
    return this;
  }

  async kill(): Promise<void> {
    this.process.kill('SIGKILL');
    await this.ended;
  }
}

export class Cluster {
  readonly folder = mkdtempSync(join(tmpdir(), 'facloc-redis-'));
  url = '';
  private port = 0;
  private server?: Child;
  private readonly children: Child[] = [];

  /** Starts Redis, or ends it abruptly and starts it again after `pause` ms. */
  async startRedis({ persist = true, pause = 0 } = {}): Promise<void> {
    await this.server?.kill();
    await sleep(pause);
    this.port ||= await freePort();
    this.url = `redis://:${PASSWORD}@127.0.0.1:${this.port}`;
    const settings = {
      ...{ port: this.port, bind: '127.0.0.1', requirepass: PASSWORD, dir: this.folder },
      ...{ save: '', appendonly: persist ? 'yes' : 'no' },
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
    this.server = await new Child('redis-server', args).says(/Ready to accept/);
  }

  facloc(args: string): Child {
    const child = new Child(process.execPath, [BIN, ...args.split(' ')], this.folder);
    this.children.push(child);
    return child;
  }

  /** Resolves once it takes jobs. */
  worker(flags = ''): Promise<Child> {
    return this.facloc(`worker --redis ${this.url} --threads 1 ${flags}`.trim()).says(
      /taking jobs/,
    );
  }

  async stopChildren(): Promise<void> {
    await Promise.all(this.children.splice(0).map((child) => child.kill()));
  }

  async close(): Promise<void> {
    await this.stopChildren();
    await this.server?.kill();
    rmSync(this.folder, { recursive: true });
  }
}
