import { readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { loadProvider } from "../../core/host/load-provider.js";
import { PROVIDER_FACTS } from "../../core/host/providers.js";
import { packageRoot } from "../../core/package-root.js";
import { PROVIDERS } from "../../scaffolds/runtime/config/provider-names.js";
import { tempDir } from "../support/cli.js";
import { connect, message, peers, started } from "./peers.js";

const runtime = join(packageRoot, "scaffolds/runtime");

test("each provider has a file, a line in the list and a test peer, all by the same name", () => {
  const names = [...PROVIDERS].sort();
  const files = readdirSync(join(runtime, "providers")).filter((file) => file !== "support");
  expect(files.sort()).toEqual(names.map((name) => `${name}.ts`));
  expect(names.map((name) => PROVIDER_FACTS[name].name)).toEqual(names);
  expect(peers.map(({ name }) => name).sort()).toEqual(names);
});

describe.each(peers)("$name", (peer) => {
  const script = `
    import { provider } from ${JSON.stringify(join(runtime, `providers/${peer.name}.ts`))};
    import { createAdapter } from ${JSON.stringify(join(runtime, "mail/create-adapter.ts"))};
    createAdapter(provider).send(${JSON.stringify(message)}).then((outcome) => console.log(JSON.stringify(outcome)));`;

  /** Bundles the script into a folder that has no packages, and sends from there. */
  async function sendFromBundle(options) {
    const server = await started(peer.start());
    const root = tempDir({
      "send.ts": script,
      "package.json": { type: options.splitting ? "module" : "commonjs" },
    });
    const { metafile } = await build({
      absWorkingDir: root,
      entryPoints: ["send.ts"],
      outdir: "out",
      bundle: true,
      metafile: true,
      platform: "node",
      ...options,
    });
    const { stdout } = await execa(process.execPath, ["out/send.js"], {
      cwd: root,
      env: server.env,
      extendEnv: false,
    });
    return { outcome: JSON.parse(stdout), mails: server.mails.length, inputs: Object.keys(metafile.inputs) };
  }

  test("needs no engine, route or zod, and pauses where its SDK is missing", async () => {
    const { outcome, mails, inputs } = await sendFromBundle({ packages: "external" });
    expect(inputs.filter((path) => !/runtime\/(mail|providers)\//.test(path))).toEqual(["send.ts"]);
    expect([outcome.status, mails]).toEqual(["pause", 0]);
    expect(outcome.reason).toContain(`${peer.provider.sdk.package} can't be loaded`);
  });

  const js = 'import { createRequire as $ } from "node:module"; const require = $(import.meta.url);';
  test.each([
    ["CommonJS", { format: "cjs" }],
    ["ES modules, with the SDK in its own chunk", { format: "esm", splitting: true, banner: { js } }],
  ])("sends when bundled as %s", async (_, options) => {
    expect(await sendFromBundle(options)).toMatchObject({ outcome: { status: "sent" }, mails: 1 });
  });

  test("sends through the CLI's loader, from a folder with no app", async () => {
    const server = await started(peer.start());
    const adapter = connect(await loadProvider(peer.name, tempDir({})), server.env);
    expect(await adapter.send(message)).toMatchObject({ status: "sent" });
  });
});

test.each([
  ["its own, if that is new enough", { resend: "6.15.0" }, "resend"],
  ["its alias, beside an older one", { resend: "6.10.0", resend6: "6.15.0" }, "resend6"],
  ["ours, if it has only an older one", { resend: "6.10.0" }, undefined],
])("the SDK for an app is %s", async (_, dependencies, expected) => {
  const installed = Object.entries(dependencies).flatMap(([name, version]) => [
    [`node_modules/${name}/package.json`, { name, version }],
    [`node_modules/${name}/index.js`, `exports.Resend = class {}; exports.installedAs = "${name}";`],
  ]);
  const root = tempDir({ "package.json": { dependencies }, ...Object.fromEntries(installed) });
  const sdk = await (await loadProvider("resend", root)).sdk.load();
  expect([sdk.installedAs, typeof sdk.Resend]).toEqual([expected, "function"]);
});
