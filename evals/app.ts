import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../core/package-root.js";
import { parseConfig } from "../scaffolds/runtime/config/parse.js";
import type { Config } from "../scaffolds/runtime/config/schema.js";

/** A scenario's app, for setting it up and for looking at what an agent made of it. */
export interface App {
  root: string;
  /** The CLI's JSON reply. Throws on a failure. */
  cli<Reply>(...args: string[]): Promise<Reply>;
  run(file: string, ...args: string[]): Promise<string>;
  read(path: string): string;
  write(path: string, text: string): void;
  config(): Config;
  /** The app's own type check, where it has one, and `check`. */
  verify(): Promise<void>;
}

export function openApp(root: string): App {
  const app: App = {
    root,
    run: async (file, ...args) => (await execa(file, args, { cwd: root })).stdout,
    cli: async (...args) =>
      JSON.parse(await app.run("node", join(packageRoot, "dist/cli.js"), ...args, "--json")),
    read: (path) => fs.readFileSync(join(root, path), "utf8"),
    write(path, text) {
      fs.mkdirSync(dirname(join(root, path)), { recursive: true });
      fs.writeFileSync(join(root, path), text);
    },
    config: () => parseConfig(JSON.parse(app.read("automations.config.json"))),
    async verify() {
      await app.run("npm", "run", "--if-present", "typecheck");
      await app.cli("check");
      const { generated } = await app.cli<{ generated: { edited: string[] } }>("status");
      assert.deepEqual(generated.edited, [], "generated files were edited by hand");
    },
  };
  return app;
}
