import { dirname, extname, parse, resolve } from "node:path";
import { ancestors } from "../../host/detect/package-json.js";
import { isFile } from "../../host/text-file.js";
import type { Engine, Reading } from "./engine.js";
import { propsOf } from "./form.js";

export type { Engine } from "./engine.js";

/** Each reader loads a heavy parser, so it is imported on first use. */
export const ENGINES: Engine[] = [
  {
    name: "handlebars",
    extensions: [".hbs", ".handlebars"],
    load: async () => (await import("./readers/handlebars.js")).reader,
  },
  {
    name: "ejs",
    extensions: [".ejs"],
    load: async () => (await import("./readers/ejs.js")).reader,
  },
  {
    name: "pug",
    extensions: [".pug", ".jade"],
    load: async () => (await import("./readers/pug.js")).reader,
  },
  {
    name: "mjml",
    extensions: [".mjml"],
    load: async () => (await import("./readers/mjml.js")).reader,
  },
  {
    name: "html",
    extensions: [".html", ".htm"],
    load: async () => (await import("./readers/html.js")).reader,
  },
];

export function engineOf(file: string): Engine | undefined {
  return ENGINES.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
}

/** The fallback for a file that doesn't parse: the first name in each placeholder. */
const PLACEHOLDER_NAME =
  /(?:\{\{+~?\s*(?:#(?:if|unless|each|with)\s+)?|<%[=-]\s*|[#!$]\{\s*|\[\[\s*)(?!else\b|this\b|include\b)([A-Za-z_$][\w$]*)(?![\w$]| +["'])/g;

/**
 * The top-level variables of a template and of its layouts and partials. Runs none of the template's code.
 * Layouts and partials are looked up from `file`, which is absolute.
 */
export async function templateVariables(engine: string, source: string, file: string): Promise<string[]> {
  const reader = await ENGINES.find(({ name }) => name === engine)?.load();
  if (!reader) return [];
  const path = resolve(file);
  const root =
    ancestors(dirname(path)).find((dir) => isFile(resolve(dir, "package.json"))) ?? parse(path).dir;
  const reading: Reading = { root, parts: new Map(), helper: () => undefined };
  try {
    return propsOf(await (reader.skim ?? reader.read)({ file: path, text: source }, reading));
  } catch {
    return [...new Set([...source.matchAll(PLACEHOLDER_NAME)].map(([, name = ""]) => name))];
  }
}
