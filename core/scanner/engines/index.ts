import { dirname, extname, parse, resolve } from "node:path";
import { ancestors } from "../../host/detect/package-json.js";
import { ejs } from "./ejs.js";
import { type Engine, isFile, type Reading } from "./engine.js";
import { propsOf } from "./form.js";
import { handlebars } from "./handlebars.js";
import { html } from "./html.js";
import { mjml } from "./mjml.js";
import { pug } from "./pug.js";

export type { Engine } from "./engine.js";

export const ENGINES: Engine[] = [handlebars, ejs, pug, mjml, html];

export function engineOf(file: string): Engine | undefined {
  return ENGINES.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
}

/** For a file that its parser refuses: the first name in each placeholder. */
const PLACEHOLDER_NAME =
  /(?:\{\{+~?\s*(?:#(?:if|unless|each|with)\s+)?|<%[=-]\s*|[#!$]\{\s*|\[\[\s*)(?!else\b|this\b|include\b)([A-Za-z_$][\w$]*)(?![\w$]| +["'])/g;

/**
 * The top-level names that a template reads, with those of the layouts and partials that it names. Runs none of its
 * code. `file` is absolute, and is where those are looked for from.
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
