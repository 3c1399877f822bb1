import { createRequire } from "node:module";
import { dirname, extname, resolve } from "node:path";
import { loadPackage } from "../../../host/optional-packages.js";
import { isFile } from "../../../host/text-file.js";
import { MAX_PART_DEPTH, type Reader, type Source, sourceOf } from "../engine.js";
import { reader as html, PLACEHOLDER } from "./html.js";

type Compile = (text: string, options: object) => { html: string } | Promise<{ html: string }>;

const ANY_PLACEHOLDER = new RegExp(`\\{\\{.*?\\}\\}+|<%.*?%>|${PLACEHOLDER.source}`, "gs");
const MASK = /zmask(\d+)z/g;
/** Group 1 is what MJML keeps: an element that holds HTML or text, a comment or a tag. The last group is a placeholder between tags. */
const KEPT_OR_PLACEHOLDER =
  /(<(mj-(?:text|button|table|raw|title|preview|style|navbar-link|social-element|accordion-title|accordion-text|html-attribute))(?=[\s>])(?:[^>]*[^/>])?>.*?<\/\2\s*>|<!--.*?-->|<[^>]*>)|((?:zmask\d+z\s*)+)/gs;
/** MJML gives each carousel and menu a new random id on every compile. */
const RANDOM_ID =
  /(?<=mj-carousel-(?:radio-)?)[\da-f]{12,16}\b|(?<=<input type="checkbox" id=")[\da-f]{12,16}(?=" class="mj-menu)/g;
const INCLUDE = /<mj-include\s[^>]*?path=["']([^"']+)["'][^>]*>/g;

/** The app's own MJML, whatever its version, because each version writes different HTML. */
async function compilerFor(file: string): Promise<Compile> {
  try {
    return createRequire(file)("mjml");
  } catch {
    return loadPackage<Compile>("mjml");
  }
}

export async function compile({ file, text }: Source, root: string): Promise<string> {
  const options = { filePath: file, validationLevel: "skip", ignoreIncludes: false, includePath: root };
  const mjml = await compilerFor(file);
  const { html: compiled } = await mjml(text, options);
  const ids = [...new Set(compiled.match(RANDOM_ID))];
  return ids.reduce((result, id, at) => result.replaceAll(id, `id${at + 1}`), compiled);
}

/** Compiles with the placeholders left in. MJML drops text between its tags, so logic there goes into `mj-raw`. */
export async function compileAround(
  source: Source,
  root: string,
  placeholders = ANY_PLACEHOLDER,
): Promise<Source> {
  const kept: string[] = [];
  const masked = source.text
    .replace(placeholders, (placeholder) => `zmask${kept.push(placeholder) - 1}z`)
    .replace(KEPT_OR_PLACEHOLDER, (match, markup?: string) => markup ?? `<mj-raw>${match}</mj-raw>`);
  const compiled = await compile({ ...source, text: masked }, root);
  return { ...source, text: compiled.replace(MASK, (_, at: string) => kept[Number(at)] ?? "") };
}

function withIncludes({ file, text }: Source, chain: string[] = []): string {
  return text.replace(INCLUDE, (_, path: string) => {
    const included = resolve(dirname(file), extname(path) ? path : `${path}.mjml`);
    const follows = isFile(included) && !chain.includes(included) && chain.length < MAX_PART_DEPTH;
    return follows ? withIncludes(sourceOf(included), [...chain, included]) : "";
  });
}

/** Logic inside `mj-raw`, or an include, shows that the app compiles the MJML before it fills in the data. */
function compilesFirst({ text }: Source): boolean {
  return /<mj-raw[^>]*>\s*(\{\{~?[#/]|<%[^=-])|<mj-include\b/.test(text);
}

export const reader: Reader = {
  skim: (source, reading) => html.read({ ...source, text: withIncludes(source) }, reading),
  read: async (source, reading) => html.read(await compileAround(source, reading.root), reading),
  async render(source, data, reading) {
    if (compilesFirst(source)) return html.render(await compileAround(source, reading.root), data, reading);
    return compile({ ...source, text: await html.render(source, data, reading) }, reading.root);
  },
};
