import { Console } from "node:console";
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { runInThisContext } from "node:vm";
import { isRecord } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import type { renderEmail } from "../../scaffolds/runtime/mail/render-email.js";
import type { Props, RenderedEmail, TemplateModule } from "../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../host/paths.js";
import { BUNDLE_PARAMETERS, type Bundle, bundleTemplate } from "./bundle.js";
import type { TemplateFile } from "./list.js";
import { BUNDLE_NAME, buildError, runError } from "./load-error.js";
import { OWN_RUNTIME } from "./packages.js";

export interface LoadOptions {
  /** Errors give paths from here. The default is the template's own folder. */
  root?: string;
  /** What the template sees as `process.env`. Empty unless given. */
  env?: Env;
  /** From `requiredProps`, which is quicker on many files at once. If omitted, they are computed here. */
  required?: readonly string[];
  /** For a file that isn't a template: the export to use in place of the default export. */
  exported?: string;
}

export interface LoadedTemplate extends TemplateFile {
  module: TemplateModule;
  previewProps: Props;
  /** Its `subject` export, with `{{path}}` not yet filled. */
  subject: string | undefined;
  required: readonly string[];
  /** The template's file, then the host's files that it imports. */
  sources: string[];
  render(props: Props, options?: { subject?: string | undefined }): Promise<RenderedEmail>;
  bundle: Bundle;
  /** The folder that errors give paths from. */
  root: string;
  /** Loads a rewritten copy of `bundle.code`, which must keep its lines and gets its packages through `intercept`. */
  reload(code: string, intercept: Intercept): Promise<LoadedTemplate>;
}

export type Intercept = (path: string, load: (path: string) => unknown) => unknown;

interface Loaded {
  module: TemplateModule;
  renderEmail: typeof renderEmail;
}

let diversions = 0;
let ownWrite = process.stdout.write;

/** Standard output may hold a JSON reply, so whatever a template or its packages print goes to standard error. */
export async function divertingOutput<Result>(work: () => Promise<Result>): Promise<Result> {
  if (diversions++ === 0) {
    ownWrite = process.stdout.write;
    process.stdout.write = process.stderr.write.bind(process.stderr);
  }
  try {
    return await work();
  } finally {
    if (--diversions === 0) process.stdout.write = ownWrite;
  }
}

function evaluate(code: string, file: string, env: Env, intercept: Intercept): Promise<Loaded> {
  const source = `(async (${BUNDLE_PARAMETERS.join(", ")}) => {"use strict";\n${code}\n})`;
  const run = runInThisContext(source, { filename: BUNDLE_NAME, lineOffset: -1 });
  const load = createRequire(file);
  // The template gets its own console, so that what it prints later from a timer also goes to standard error.
  return new Promise((loaded, reject) =>
    run(load, (path: string) => intercept(path, load), new Console(process.stderr), env, loaded).catch(
      reject,
    ),
  );
}

async function requiredOf(file: string): Promise<string[]> {
  const { requiredProps } = await import("./props.js");
  return requiredProps([file]).get(file) ?? [];
}

function sourcesOf(file: string, sourceMap: string): string[] {
  const { sources }: { sources: string[] } = JSON.parse(sourceMap);
  const imported = sources
    .map((source) => resolve(dirname(file), decodeURI(source)))
    .filter((path) => existsSync(path) && !path.includes("node_modules") && !path.startsWith(OWN_RUNTIME));
  return [...new Set([file, ...imported])];
}

/** Loads any template, with the host's own React, aliases and imports. Nothing is written to disk. */
export async function loadTemplate(
  template: TemplateFile,
  options: LoadOptions = {},
): Promise<LoadedTemplate> {
  const file = realpathSync(template.file);
  const root = realpathSync(options.root ?? dirname(file));
  const [bundle, required] = await Promise.all([
    bundleTemplate(file).catch((error: unknown) => Promise.reject(buildError(error, file, root))),
    options.required ?? requiredOf(file),
  ]);
  const run = <Result>(work: () => Promise<Result>): Promise<Result> =>
    divertingOutput(work).catch((error: unknown) =>
      Promise.reject(runError(error, file, root, bundle.sourceMap)),
    );

  const reload = async (code: string, intercept: Intercept): Promise<LoadedTemplate> => {
    const { module: all, renderEmail } = await run(() => evaluate(code, file, options.env ?? {}, intercept));
    const { exported } = options;
    const module: TemplateModule = exported ? { ...all, default: Reflect.get(all, exported) } : all;
    // `memo` and `forwardRef` make objects.
    const component: unknown = module.default;
    if (typeof component !== "function" && !(isRecord(component) && "$$typeof" in component)) {
      const shown = hostPath(root, file);
      const [fault, hint] = exported
        ? [`exports no function named ${exported}`, "Export one."]
        : ["has no component as its default export", "Write `export default` before the component."];
      throw new EmailError("template_error", `${shown} ${fault}.`, hint, { file: shown });
    }
    return {
      ...template,
      module,
      previewProps: { ...module.default.PreviewProps },
      subject: typeof module.subject === "string" ? module.subject : undefined,
      required,
      sources: sourcesOf(file, bundle.sourceMap),
      render: (props, { subject } = {}) =>
        run(() => renderEmail({ module, required }, props, { name: template.name, subject })),
      bundle,
      root,
      reload,
    };
  };
  return reload(bundle.code, (path, load) => load(path));
}
