import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { findProgram } from "../../scripts/programs.mjs";
import { freePort } from "./postgres.js";

export interface RedisServer {
  url: string;
  command(name: string, ...args: string[]): Promise<unknown>;
  /** Ends it without warning. It has only what `SAVE` wrote when it starts again, on the same port. */
  kill(): Promise<void>;
  start(): Promise<void>;
  /** It then takes connections, and answers nothing. */
  freeze(): void;
  stop(): Promise<void>;
}

/** A real Redis on loopback, in a folder of its own. */
export async function startRedis(): Promise<RedisServer> {
  const program = findProgram("redis-server");
  if (!program) throw new Error("Redis is not installed. On Debian: apt-get install redis-server");
  const folder = mkdtempSync(join(tmpdir(), "email-redis-"));
  const port = String(await freePort());
  const url = `redis://127.0.0.1:${port}`;
  let server: ChildProcess | undefined;
  const halt = (): unknown => server?.kill("SIGKILL");
  process.once("exit", halt);

  function start(): Promise<void> {
    const settings = ["--bind", "127.0.0.1", "--port", port, "--dir", folder, "--save", ""];
    const child = spawn(String(program), settings, { stdio: ["ignore", "pipe", "ignore"] });
    server = child;
    return new Promise((resolve, reject) => {
      let log = "";
      child.stdout.on("data", (chunk) => {
        log += chunk;
        if (log.includes("Ready to accept connections")) resolve();
      });
      child.on("exit", () => reject(new Error(`Redis did not start:\n${log}`)));
    });
  }

  async function kill(): Promise<void> {
    const exited = server && once(server, "exit");
    halt();
    server = undefined;
    await exited;
  }

  await start();
  return {
    url,
    start,
    kill,
    freeze: () => void server?.kill("SIGSTOP"),
    command(name, ...args) {
      const client = new Redis(url);
      return client.call(name, ...args).finally(() => client.disconnect());
    },
    async stop() {
      process.off("exit", halt);
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
