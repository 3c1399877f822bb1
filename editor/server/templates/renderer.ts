import { realpathSync } from "node:fs";
import type { HotPayload, ViteDevServer } from "vite";
import type { Finding } from "../../../core/check/index.js";
import { hostPath } from "../../../core/host/paths.js";
import { EmailError, isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { Rendered, RenderRequest, Topic } from "../../api.js";
import type { Changes } from "../changes.js";
import type { Project } from "../project.js";
import { createInspector } from "./inspector.js";
import { startThread, type Thread } from "./thread.js";

export interface Renderer {
  /** With `strict`, a required prop that is missing is an error, as in a real send. */
  render(request: RenderRequest, options?: { strict: boolean }): Promise<Rendered>;
  /** What `check` finds in this template. */
  check(name: string): Promise<Finding[]>;
  close(): Promise<void>;
}

export function createRenderer(project: Project, changes: Changes<Topic>): Renderer {
  const { root, env, templatesDir } = project;
  const required = new Map<string, string[]>();
  const inspector = createInspector(env);
  let generation = 0;
  let vite: Promise<ViteDevServer> | undefined;
  let invalidated = 0;
  let thread: Thread | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let closed = false;

  changes.on((topic) => {
    if (topic !== "templates") return;
    generation++;
    required.clear();
  });

  function viteServer(): Promise<ViteDevServer> {
    const onRead = (file: string): void => changes.track("templates", file);
    vite ??= import("./vite.js").then(({ startVite }) =>
      startVite({ templatesDir, generation: () => generation, onRead }),
    );
    return vite;
  }

  async function askVite(payload: HotPayload): Promise<unknown> {
    try {
      const reply = await (await viteServer()).environments.ssr.hot.handleInvoke(payload);
      return "error" in reply ? { error: { message: String(reply.error.message) } } : reply;
    } catch (error) {
      return { error: { message: messageOf(error) } };
    }
  }

  async function requiredOf(file: string): Promise<string[]> {
    const props = required.get(file) ?? (await inspector.ask("requiredProps", file));
    required.set(file, props);
    return props;
  }

  async function renderNow(request: RenderRequest, strict: boolean): Promise<Rendered> {
    if (closed) throw new EmailError("stopped", "The editor has stopped.", "Start it again.");
    if (!thread?.alive()) thread = startThread(templatesDir(), env, askVite);
    const own = thread;
    const { moduleGraph } = (await viteServer()).environments.ssr;
    changes.check("templates");
    if (invalidated !== generation) moduleGraph.invalidateAll();
    invalidated = generation;
    const template = project.template(request.name);
    const file = realpathSync(template.file);
    const job = { file, request, generation, required: strict ? await requiredOf(file) : undefined };
    const mail = await own.run(job).catch((error: unknown) => {
      if (!isEmailError(error)) throw error;
      const shown = hostPath(root, template.file);
      throw new EmailError(error.code, `${shown}: ${error.message}`, error.hint, { file: shown });
    });
    return mail ?? inspector.ask("render", root, template, job);
  }

  return {
    render(request, options) {
      const mail = queue.then(() => renderNow(request, options?.strict ?? false));
      queue = mail.catch(() => {});
      return mail;
    },
    check: (name) => inspector.ask("check", root, name),
    async close() {
      closed = true;
      await Promise.all([thread?.stop(), inspector.close()]);
      await queue;
      await (await vite)?.close();
    },
  };
}
