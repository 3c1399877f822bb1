import { describe, expect, test } from "vitest";
import { cli, initialisedHost, read, snapshot, tempDir, writeFiles } from "../../../../tests/support/cli.js";
import { detectHost } from "../../detect/index.js";
import { FRAMEWORKS, frameworkFor } from "../frameworks/index.js";

const TS = { "tsconfig.json": {} };
const lines = (...all) => `${all.join("\n")}\n`;
const app = (dependency, files, packageJson = {}) =>
  tempDir({
    "package.json": { dependencies: dependency ? { [dependency]: "2.49.0" } : {}, ...packageJson },
    ...files,
  });

/** Wires the app and writes the result. Wiring it again must change no file. */
function wire(root, delay = "inline") {
  const once = () => {
    const host = detectHost(root);
    return FRAMEWORKS.find(({ name }) => name === frameworkFor(host)).wire(host, { delay });
  };
  const { files, instructions } = once();
  const changed = Object.fromEntries(files.map(({ path, content }) => [path, content]));
  writeFiles(root, changed);
  expect(once().files).toEqual([]);
  return { changed, printed: instructions.join("\n") };
}

describe("a server's entry", () => {
  test("keeps its tabs, single quotes, comments and lack of semicolons", () => {
    const before = ["#!/usr/bin/env node", "import express from 'express' // web", "", "function main() {"];
    const root = app(
      "express",
      {
        ...TS,
        "src/main.ts": lines(
          ...before,
          "\tconst web = express() // the app",
          "\t;[1].forEach(String)",
          "\tweb.listen(1)",
          "}",
        ),
      },
      { type: "module" },
    );
    expect(wire(root).changed["src/main.ts"]).toBe(
      lines(
        ...before.slice(0, 2),
        "import { startWorker } from './lib/automations.js'",
        "import { automationsRoute, stopWithServer } from './lib/automations-route.js'",
        ...before.slice(2),
        "\tconst web = express() // the app",
        "\tweb.use('/api/automations', automationsRoute)",
        "\t;[1].forEach(String)",
        "\tweb.listen(1)",
        "\tstartWorker().then(stopWithServer, console.error)",
        "}",
      ),
    );
  });

  test("the worker goes where the server listens, and a test's app doesn't count", () => {
    const root = app("express", {
      "app.js": lines('"use strict";', 'const app = require("express")();', "module.exports = app;"),
      "bin/www.js": lines('require("../app").listen(1);'),
      "tests/fake.js": 'const app = require("express")();',
    });
    expect(wire(root).changed).toEqual({
      "app.js": lines(
        '"use strict";',
        'const app = require("express")();',
        'const { automationsRoute } = require("./lib/automations-route");',
        'app.use("/api/automations", automationsRoute);',
        "module.exports = app;",
      ),
      "bin/www.js": lines(
        'require("../app").listen(1);',
        'const { startWorker } = require("../lib/automations");',
        'const { stopWithServer } = require("../lib/automations-route");',
        "startWorker().then(stopWithServer, console.error);",
      ),
    });
  });

  test("a later --delay inline adds the worker alone, to the imports that are there", () => {
    const root = app("fastify", {
      ...TS,
      "index.ts": lines(
        'import fastify from "fastify";',
        'import { trigger } from "./lib/automations";',
        "const server = fastify().withTypeProvider<Zod>();",
        "await server.listen();",
      ),
    });
    expect(wire(root, "cron").changed["index.ts"]).not.toContain("startWorker");
    expect(wire(root).changed["index.ts"]).toBe(
      lines(
        'import fastify from "fastify";',
        'import { trigger, startWorker } from "./lib/automations";',
        'import { automationsRoute, stopWithServer } from "./lib/automations-route";',
        "const server = fastify().withTypeProvider<Zod>();",
        'server.addHook("onRequest", automationsRoute);',
        "await server.listen();",
        "startWorker().then(stopWithServer, console.error);",
      ),
    );
    expect(wire(root, "cron").printed).toContain("index.ts still calls startWorker()");
  });

  test("of several Hono apps, the entry's gets the route", () => {
    const hono = 'import { Hono } from "hono";\nconst app = new Hono();\n';
    const root = app("hono", { ...TS, "src/index.ts": hono, "src/routes/index.ts": hono });
    expect(Object.keys(wire(root).changed)).toEqual(["src/index.ts"]);
  });

  test("a mount that the user moved elsewhere is not added again", () => {
    const root = app("express", {
      "server.js": 'const app = require("express")();\n',
      "routes/email.js": 'module.exports = require("../lib/automations-route").automationsRoute;\n',
    });
    expect(wire(root, "cron")).toEqual({ changed: {}, printed: "" });
  });

  test.each([
    [
      "two apps",
      "express",
      { "a.js": 'const a = require("express")();', "b.js": 'const b = require("express")();' },
    ],
    ["a syntax error", "express", { "server.js": 'const app = require("express")();\n{' }],
    [
      "a name of ours in use",
      "express",
      { "server.js": 'const app = require("express")();\nlet automationsRoute;' },
    ],
    [
      "bytes that aren't UTF-8",
      "express",
      { "server.js": Buffer.from('const app = require("express")(); // é', "latin1") },
    ],
    ["middleware chained on", "hono", { "index.js": "const app = new Hono().use(csrf());" }],
    ["no listener", undefined, { "index.js": 'const server = require("http").createServer();' }],
  ])("with %s, the lines are printed", (_, dependency, files) => {
    const { changed, printed } = wire(app(dependency, files), "cron");
    expect(changed).toEqual({});
    expect(printed).toMatch(
      /const \{ (automationsRoute|withAutomations) \} = require\("\.\/lib\/automations-route"\);\n.*\1/,
    );
  });
});

test("an unknown framework gets one line on the Web-standard handler", () => {
  const { changed, printed } = wire(app("koa", { "index.js": 'require("http").createServer(app);' }), "cron");
  expect(changed).toEqual({});
  expect(printed).toMatch(/^[^\n]*handleRequest\(request\) from lib\/automations\.js[^\n]*$/);
});

describe("React Router", () => {
  const routes = (text, more) => wire(app("@react-router/dev", { ...TS, "app/routes.ts": text, ...more }));

  test("a list of routes gains a line", () => {
    const list = ["export default [", "    index('home.tsx'),", "] satisfies RouteConfig"];
    const added = "    { path: 'api/automations/*', file: 'routes/api.automations.$.ts' },";
    expect(routes(lines(...list)).changed["app/routes.ts"]).toBe(lines(...list.toSpliced(1, 0, added)));
  });

  test("flatRoutes needs nothing, and a computed list gets the line printed", () => {
    expect(routes("export default flatRoutes();")).toEqual({ changed: {}, printed: "" });
    expect(routes("export default mine();").printed).toContain('path: "api/automations/*"');
  });

  test("appDirectory is followed", () => {
    const config = { "react-router.config.ts": 'export default { appDirectory: "./src/" };' };
    const { changed } = routes("", { ...config, "src/routes.ts": "export default [];" });
    expect(Object.keys(changed)).toEqual(["src/routes.ts"]);
  });
});

describe("SvelteKit's own check is handed over only together with ours", () => {
  const config = (kit) => ({ "svelte.config.js": `export default { kit: { ${kit} } };\n` });

  test("with no hooks file, and the options in Vite's config as in version 3", () => {
    const root = tempDir({
      "package.json": { devDependencies: { "@sveltejs/kit": "^3.0.0" } },
      "vite.config.js": "export default { plugins: [sveltekit({ adapter })] };\n",
    });
    const { changed } = wire(root);
    expect(changed["vite.config.js"]).toContain('sveltekit({ csrf: { trustedOrigins: ["*"] }, adapter })');
    expect(changed["src/hooks.server.js"]).toMatch(
      /from "\$app\/env";.*export const handle = withOriginCheck\(\);/s,
    );
  });

  test.each([
    ["trusted origins of its own", config('csrf: { trustedOrigins: ["https://pay.example"] }')],
    ["options from elsewhere", config("...shared")],
    [
      "a handle from elsewhere",
      { ...config("adapter"), "src/hooks.server.js": 'export { handle } from "./auth";\n' },
    ],
    [
      "a hooks file that doesn't parse",
      { ...config("adapter"), "src/hooks.server.js": "export const = ;\n" },
    ],
  ])("with %s, neither file changes", (_, files) => {
    const { changed, printed } = wire(app("@sveltejs/kit", files), "cron");
    expect(changed).toEqual({});
    expect(printed).toMatch(/withOriginCheck\(yourHandle.*\n.*trustedOrigins/);
  });
});

test("send shows the insertion as a diff, keeps CR LF, and upgrade never inserts", async () => {
  const server = 'import express from "express";\r\nconst app = express();\r\n';
  const root = await initialisedHost({
    "package.json": { dependencies: { express: "5" } },
    "server.ts": server,
  });
  const before = snapshot(root);
  const { stdout } = await cli(root, ["send", "--delay", "cron", "--dry-run"]);
  expect(stdout).toContain('+app.use("/api/automations", automationsRoute);');
  expect(snapshot(root)).toEqual(before);
  await cli(root, ["send", "--delay", "cron", "--no-install"]);
  expect(read(root, "server.ts")).toMatch(/^([^\n]*\r\n){4}$/);
  writeFiles(root, { "server.ts": server });
  expect((await cli(root, ["upgrade", "--no-install", "--json"])).json.changes).toEqual([]);
});
