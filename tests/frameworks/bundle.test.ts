import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { cli, read, TYPESCRIPT_APP, tempDir } from "../support/cli.js";

const PACKAGES = {
  resend: "resend",
  sendgrid: "@sendgrid/mail",
  nodemailer: "nodemailer",
  ses: "@aws-sdk/client-sesv2",
  sqlite: "@libsql/client",
  postgres: "pg",
};

// Every provider's and store's package can be found here, so only the imports keep one out.
test.each([
  ["resend", "sqlite"],
  ["sendgrid", "postgres"],
  ["nodemailer", "postgres"],
  ["ses", "sqlite"],
])("a server bundle for %s and %s holds no other provider or store", async (provider, store) => {
  const root = tempDir({
    ...TYPESCRIPT_APP,
    "server.ts": 'export * from "./lib/automations.js";\nexport * from "./lib/email.js";\n',
  });
  await cli(root, ["init", "--provider", provider, "--yes", "--no-install"]);
  await cli(root, ["send", "--delay", "cron", "--store", store, "--no-install"]);
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["server.ts"],
    nodePaths: [join(packageRoot, "node_modules")],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    format: "esm",
  });
  const inputs = Object.keys(metafile.inputs);
  const held = (pathOf) =>
    Object.keys(PACKAGES).filter((name) => inputs.some((path) => pathOf(name).test(path)));
  expect(held((name) => new RegExp(`node_modules/${PACKAGES[name]}/`))).toEqual([provider, store]);
  const vendored = ["mail", "store"].map((name) => read(root, `utils/email/vendor/${name}.ts`)).join("");
  expect(Object.keys(PACKAGES).filter((name) => vendored.includes(`/${name}.ts ----`))).toEqual([
    provider,
    store,
  ]);
});
