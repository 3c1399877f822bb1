import { join } from "node:path";
import { expect } from "vitest";
import { loadTemplate } from "../../core/templates/load.js";
import { cli, TYPESCRIPT_APP, tempDir } from "../support/cli.js";

export const appWith = (files) => tempDir({ ...TYPESCRIPT_APP, ...files });

export const migrate = (root, ...args) =>
  cli(root, ["explore", "migrate", ...args, "--no-install", "--json"]);

/** Migrates the first of these files in a new app, and gives its entry in the reply. */
export async function migrateOne(files, ...args) {
  const root = appWith(files);
  const { json, code } = await migrate(root, Object.keys(files)[0], ...args);
  expect(json.templates, JSON.stringify(json)).toHaveLength(1);
  return { root, json, code, ...json.templates[0] };
}

export async function rendered(root, output, props) {
  const template = await loadTemplate(
    { name: "mail", file: join(root, output), placeholder: false },
    { root },
  );
  return template.render(props);
}

export const registering = (helpers) => ({
  "mailer.js": `import Handlebars from "handlebars";\n${helpers}`,
});
