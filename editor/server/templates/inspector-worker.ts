// An entry of the build, since a thread starts from a file.
import { parentPort } from "node:worker_threads";
import type { Finding } from "../../../core/check/index.js";
import type { TemplateFile } from "../../../core/templates/list.js";
import type { Failure, Rendered } from "../../api.js";
import { failureOf } from "../http.js";
import { preview } from "./preview.js";
import type { Job } from "./thread.js";

const TASKS = {
  async check(root: string, name: string): Promise<Finding[]> {
    const { check } = await import("../../../core/check/index.js");
    return (await check(root, process.env, { names: [name] })).problems;
  },

  async requiredProps(file: string): Promise<string[]> {
    const { requiredProps } = await import("../../../core/templates/props.js");
    return requiredProps([file]).get(file) ?? [];
  },

  /** The loader of `render` names the file and line at fault. It also runs CommonJS, which Vite can't. */
  async render(root: string, template: TemplateFile, { request, required }: Job): Promise<Rendered> {
    const { loadTemplate } = await import("../../../core/templates/load.js");
    const loaded = await loadTemplate(template, { root, env: process.env, required: required ?? [] });
    return preview(loaded.module, request, required !== undefined, (props) => loaded.render(props, request));
  },
};

export type Tasks = typeof TASKS;
export interface Call {
  task: keyof Tasks;
  args: unknown[];
}
export interface Answer {
  value?: unknown;
  error?: Failure;
}

parentPort?.on("message", async ({ task, args }: Call) => {
  try {
    parentPort?.postMessage({ value: await Reflect.apply(TASKS[task], undefined, args) });
  } catch (error) {
    parentPort?.postMessage({ error: failureOf(error) });
  }
});
