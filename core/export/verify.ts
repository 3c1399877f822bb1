import { createRequire } from "node:module";
import { join } from "node:path";
import Handlebars from "handlebars";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Props, RenderedEmail } from "../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../host/paths.js";
import { packageRoot } from "../package-root.js";
import { isPlain } from "../templates/analysis/components.js";
import { compareDocuments } from "../templates/html/compare.js";
import type { LoadedTemplate } from "../templates/load.js";
import type { Compiled } from "./compile.js";
import { printHandlebars } from "./handlebars.js";
import type { Shape } from "./props.js";
import { isAbsent } from "./trace/symbolic.js";

export const HELPERS_SOURCE = join(packageRoot, "scaffolds", "export", "helpers.cjs");

const PREVIEW_PADDING = /<div>[\u00a0\u200b-\u200f\ufeff]+<\/div>/g;
const SHEET = /(?<=<head>.*)<style>.*?<\/style>/s;
/** What React prints for a prop that is left out of a template literal or a sum. The export prints nothing. */
const LEFT_OUT = /undefined|null|NaN/g;

/**
 * Generates test props: with `full`, every optional prop and two items in each list; otherwise as little as possible.
 */
function generateProps(shape: Shape, sample: unknown, full: boolean, next: () => number): unknown {
  if (shape.is === "string") return shape.options?.at(full ? 0 : -1) ?? `v${next()}`;
  if (shape.is === "number") return full ? next() : 0;
  if (shape.is === "boolean") return full;
  if (shape.is === "list")
    return (full ? [0, 1] : []).map(() => generateProps(shape.item, Object(sample)[0], full, next));
  if (shape.is !== "object") return sample;
  const fields = [...shape.fields].filter(([, { optional }]) => full || !optional);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, generateProps(field.shape, Object(sample)[name], full, next)]),
  );
}

function withoutEmpty(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutEmpty);
  if (!isPlain(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => !isAbsent(item) && item !== "");
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutEmpty(item)]));
}

function textDifference(expected: string, actual: string): string | undefined {
  const [wanted = [], got = []] = [expected, actual].map((text) => text.split(/[\s\u200b]+/).filter(Boolean));
  const at = [...wanted, ""].findIndex((word, index) => word !== (got[index] ?? ""));
  const near = (words: string[]): string =>
    JSON.stringify(words.slice(Math.max(0, at - 2), at + 4).join(" "));
  return at < 0 ? undefined : `${near(got)} where React writes ${near(wanted)}`;
}

/**
 * Renders the export with three sets of props, and compares it with React's output. This catches what tracing can't,
 * such as state kept between calls. Throws if the HTML differs, and returns a warning if the text part does.
 */
export async function verify(template: LoadedTemplate, compiled: Compiled): Promise<string[]> {
  const handlebars = Handlebars.create();
  handlebars.registerHelper(createRequire(import.meta.url)(HELPERS_SOURCE));
  const sources = printHandlebars(compiled);
  const [html, text] = [handlebars.compile(sources.html), handlebars.compile(sources.text)];
  const file = hostPath(template.root, template.file);
  const { previewProps } = template;
  // The export's Tailwind sheet has the rules of every branch, and React's only those of the branches taken.
  const tailwind = /\bTailwind\d*,\s*\{/.test(template.bundle.code);
  const comparable = (document: string): string =>
    (tailwind ? document.replace(SHEET, "") : document).replace(PREVIEW_PADDING, "");
  const count = (document: string): number => document.split(LEFT_OUT).length;
  let number = 1;
  const invented = [true, false].map((full) =>
    generateProps(compiled.props, previewProps, full, () => ++number),
  );
  const warnings: string[] = [];
  for (const given of [withoutEmpty(previewProps), ...invented]) {
    const props: Props = Object(given);
    // The template may reject generated props.
    const expected: RenderedEmail | undefined = await template.render(props).catch(() => undefined);
    const actual = html(props);
    if (!expected || count(expected.html) > count(actual)) continue;
    const difference = compareDocuments(comparable(expected.html), comparable(actual));
    if (difference) {
      const message = `${file}: the export would write ${JSON.stringify(difference.actual)} where React writes ${JSON.stringify(difference.expected)}.`;
      const hint =
        "Make that part depend on the props alone, through ?:, && and .map(), with no state and no clock.";
      throw new EmailError("not_exportable", message, hint, { file, props });
    }
    const words = textDifference(expected.text, text(props));
    if (words) warnings.push(`${file}: the text part can read ${words}.`);
  }
  return warnings.slice(0, 1);
}
