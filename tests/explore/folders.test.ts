import { expect, test } from "vitest";
import { triggersIn } from "./support.js";

const router = (path, body, mail = "../../mail") => `const { send } = require("${mail}");
const router = require("express").Router();
router.post("${path}", (req, res) => { ${body} });
module.exports = router;`;

const ROUTES = {
  ...Object.fromEntries([..."abcdefgh"].map((name) => [`src/routes/${name}.js`, router("/", "res.end()")])),
  "src/routes/teams.js": router("/invite", "send()"),
  "src/routes/users.js": router("/reset", "send()"),
};
const HEAD = `const fs = require("fs"); const path = require("path"); const express = require("express");`;
const APP = `${HEAD} const app = express(); const dir = path.join(__dirname, "routes");`;
const EXPECTED = ["route POST /api/teams/invite", "route POST /api/users/reset"];

test.each([
  'file.replace(".js", "")',
  'file.replace(/\\.(js|ts)$/, "")',
  'file.split(".")[0]',
  "file.slice(0, -3)",
  'path.basename(file, ".js")',
  "path.basename(file, path.extname(file))",
  "path.parse(file).name",
])("a listed router is mounted under %s", async (name) => {
  const app = `${APP} fs.readdirSync(dir).forEach((file) => app.use("/api/" + ${name}, require(path.join(dir, file))));`;
  expect(await triggersIn({ ...ROUTES, "src/app.js": app })).toEqual(EXPECTED);
});

test.each([
  [
    "from the working folder, with map",
    {
      "src/app.js": `${APP} fs.readdirSync("./src/routes").map((r) => app.use("/api/" + r.slice(0, -3), require("./routes/" + r)));`,
    },
  ],
  [
    "in a loop, with import()",
    {
      "src/app.js": `${APP} async function load() {
  for (const file of await fs.promises.readdir(dir)) {
    const loaded = await import(\`./routes/\${file}\`);
    app.use(\`/api/\${file.split(".")[0]}\`, loaded.default);
  }
}
load();`,
    },
  ],
  [
    "by the folder's own index",
    {
      "src/app.js": `${APP} app.use("/api", require("./routes"));`,
      "src/routes/index.js": `${HEAD} const router = express.Router();
fs.readdirSync(__dirname).filter((file) => file !== "index.js").forEach((file) => {
  router.use("/" + file.slice(0, -3), require("./" + file));
});
module.exports = router;`,
    },
  ],
  [
    "by a function that is given the app",
    {
      "src/app.js": `${APP} require("./load")(app);`,
      "src/load.js": `${HEAD} module.exports = (app) => {
  for (const file of fs.readdirSync(__dirname + "/routes")) app.use("/api/" + file.slice(0, -3), require(__dirname + "/routes/" + file));
};`,
    },
  ],
  [
    "by require-all",
    {
      "src/app.js": `${APP} const routes = require("require-all")({ dirname: dir });
for (const [name, router] of Object.entries(routes)) app.use("/api/" + name, router);`,
    },
  ],
])("routers keep their prefix when they are loaded %s", async (_how, files) => {
  expect(await triggersIn({ ...ROUTES, ...files })).toEqual(EXPECTED);
});

test("a pattern that could run without end isn't run on a file's name", async () => {
  const files = {
    [`src/routes/${"a".repeat(60)}.js`]: router("/reset", "send()"),
    "src/app.js": `${APP} fs.readdirSync(dir).forEach((file) => app.use("/api/" + file.replace(/(a+)+b/, ""), require("./routes/" + file)));`,
  };
  expect(await triggersIn(files)).toEqual(["route POST /api/reset"]);
});

test("follows a folder of models that a global object holds", async () => {
  const files = {
    "server/boot.js": `APP.mail = require("../mail"); APP.models = require("./db").init();`,
    "server/db.js": `const autoload = require("auto-load"); const path = require("path");
module.exports = { init() { const models = autoload(path.join(APP.ROOT, "models")); return { ...this, ...models }; } };`,
    "server/models/users.js":
      "module.exports = class User { static register() { APP.mail.send(); } static count() {} };",
    "server/models/pages.js": "module.exports = class Page { static register() {} };",
    "server/app.js": `const app = require("express")();
app.post("/users", () => APP.models.users.register());
app.post("/count", () => APP.models.users.count());
app.post("/pages", () => APP.models.pages.register());`,
  };
  expect(await triggersIn(files)).toEqual(["route POST /users"]);
});
