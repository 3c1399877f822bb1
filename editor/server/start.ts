import { join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { MANIFEST_FILE } from "../../core/host/manifest.js";
import { readPath } from "../../scaffolds/runtime/mail/data.js";
import { databaseFile, databaseUrl } from "../../scaffolds/runtime/stores/database-url.js";
import type { Topic } from "../api.js";
import { createApp } from "./app.js";
import { type Changes, tree, watchChanges } from "./changes.js";
import { shownConfig } from "./config-file.js";
import { type Listening, listen } from "./listen.js";
import { createProject, type Project, type ProjectOptions } from "./project.js";
import { createRenderer } from "./templates/renderer.js";

const DECIDE_IMPORTS = ["package.json", "tsconfig.json", "jsconfig.json", MANIFEST_FILE, "node_modules"];

function watchProject(project: Project): Changes<Topic> {
  const { root, env, configFile, outboxDir } = project;
  const url = databaseUrl(env);
  const database = databaseFile(url, root);
  return watchChanges<Topic>({
    config: () => [configFile],
    templates: () => [...tree(project.templatesDir()), ...DECIDE_IMPORTS.map((name) => join(root, name))],
    outbox: () => [outboxDir],
    // Not its write-ahead log, which our own reading touches. The page also asks again every few seconds.
    runs: () => (database ? [database] : []),
  });
}

/** The template that the page shows first. */
function firstTemplate(project: Project): string {
  const steps = readPath(shownConfig(project).json, "automations.0.steps");
  const names = (Array.isArray(steps) ? steps : []).map((step) => readPath(step, "template"));
  return names.find((name) => typeof name === "string") ?? project.templates()[0]?.name ?? "";
}

export async function startEditor(
  options: ProjectOptions & { port: number | undefined },
): Promise<Listening> {
  const project = createProject(options);
  const changes = watchProject(project);
  const renderer = createRenderer(project, changes);
  changes.on((topic) => {
    if (topic === "templates" || topic === "config") project.refresh();
  });
  const app = createApp({ project, changes, renderer });
  const server = await listen(options.port, getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  // While the browser opens. The page asks for the same mail, and shows whatever is wrong with it.
  const warming = (async () => renderer.render({ name: firstTemplate(project) }))().catch(() => {});
  return {
    ...server,
    async close() {
      await Promise.all([server.close(), renderer.close()]);
      await warming;
    },
  };
}
