import { realpathSync } from "node:fs";
import type { HotPayload, ViteDevServer } from "vite";
import { hostPath } from "../../../host/paths.js";
import type { TemplateFile } from "../../../host/templates/list.js";
import { EmailError, isEmailError, messageOf } from "../../../scaffolds/runtime/errors.js";
import type { Rendered, RenderRequest, Topic } from "../../api.js";
import type { Changes } from "../changes.js";
import type { Project } from "../project.js";
import { preview } from "./preview.js";
import { type Job, startThread, type Thread } from "./thread.js";

export interface Renderer {
  /** With `strict`, a required prop that is missing is an error, as in a real send. */
  render(request: RenderRequest, options?: { strict: boolean }): Promise<Rendered>;
  close(): Promise<void>;
}

export function createRenderer(project: Project, changes: Changes<Topic>): Renderer {
  const { root, env, templatesDir } = project;
  const required = new Map<string, string[]>();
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
    const { requiredProps } = await import("../../../host/templates/props.js");
    const props = required.get(file) ?? requiredProps([file]).get(file) ?? [];
    required.set(file, props);
    return props;
  }

  /** The loader of `render` names the file and line at fault. It also runs CommonJS, which Vite can't. */
  async function secondOpinion(template: TemplateFile, job: Job): Promise<Rendered> {
    const { loadTemplate } = await import("../../../host/templates/load.js");
    const loaded = await loadTemplate(template, { root, env, required: job.required ?? [] });
    return preview(loaded.module, job.request, job.required !== undefined, (props) =>
      loaded.render(props, job.request),
    );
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
    if (!own.alive()) throw new EmailError("stopped", "The renderer has stopped.", "Try again.");
    const mail = await own.run(job).catch((error: unknown) => {
      if (!isEmailError(error)) throw error;
      const shown = hostPath(root, template.file);
      throw new EmailError(error.code, `${shown}: ${error.message}`, error.hint, { file: shown });
    });
    return mail ?? secondOpinion(template, job);
  }

  return {
    render(request, options) {
      const mail = queue.then(() => renderNow(request, options?.strict ?? false));
      queue = mail.catch(() => {});
      return mail;
    },
    async close() {
      closed = true;
      await thread?.stop();
      await queue;
      await (await vite)?.close();
    },
  };
}
