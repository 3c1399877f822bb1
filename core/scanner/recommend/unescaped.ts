import { ts } from "ts-morph";
import type { Recommendation, Template } from "../result.js";
import { type Codebase, placeOf } from "../source/codebase.js";
import { descendants, isDottedName, namePath, unwrap } from "../source/syntax.js";
import type { Source } from "../templates/content.js";
import { chainOf, type Text, type Value } from "../values/value.js";

const REQUEST =
  /(^|\.)(req|request|ctx|c|event)\b.*\.(body|query|params|json|formData|valid)\b|^(formData|input|body|dto|\w+Dto)\./;
const TYPED_BY_PEOPLE = /(name|message|comment|title|note|description|subject|bio|reason|feedback)$/i;
const RAW_OUTPUT: Record<string, RegExp> = {
  handlebars: /\{\{(?:\{|&)\s*([\w.]+)\s*\}\}/g,
  ejs: /<%-\s*([\w.]+)\s*-?%>/g,
  pug: /(?:!\{|^\s*[\w.#-]*(?:\(.*\))?!=)\s*([\w.]+)/gm,
};

function fromRequest(values: Value[], depth = 0): boolean {
  return values.some((value) => {
    if (value.kind === "text")
      return depth < 4 && value.parts.some((part) => fromRequest(part.values(), depth + 1));
    return value.kind === "opaque" && REQUEST.test(value.path) && chainOf(value).at(-1)?.module === "";
  });
}

function isPlainData(values: Value[]): boolean {
  const isEscaped = (value: Value): boolean =>
    chainOf(value).some(
      ({ site, path, module }) => site && /escape|sanit|xss|encode|replace/i.test(module + path),
    );
  return values.some(
    (value) =>
      value.kind === "opaque" &&
      value.module !== "global" &&
      !/config|env/i.test(value.path) &&
      !isEscaped(value),
  );
}

function inMarkup({ parts, node }: Text): Recommendation[] {
  // A tag function may escape its values.
  if (!node || ts.isTaggedTemplateExpression(node.parent)) return [];
  return parts.flatMap((part) => {
    const names = namePath(unwrap(part.node));
    if (!names.every(Boolean) || !isPlainData(part.values())) return [];
    const isInput = fromRequest(part.values());
    if (!isInput && !TYPED_BY_PEOPLE.test(names.at(-1) ?? "")) return [];
    const place = placeOf(part.node);
    const what = isInput ? "comes from the request and" : "may hold what a user typed, and";
    return [
      {
        code: "unescaped",
        ...place,
        message: `\`${names.join(".")}\` ${what} goes into HTML unescaped (${place.file}:${place.line}).`,
      },
    ];
  });
}

function inTemplate(codebase: Codebase, source: Source, { file, engine }: Template): Recommendation[] {
  const warn = (name: string, line: number): Recommendation => ({
    code: "unescaped",
    file,
    line,
    message: `\`${name}\` is put into HTML unescaped (${file}:${line}). That is safe only if no user can influence it.`,
  });
  if (typeof source !== "string") {
    const raw = descendants(source, ts.isPropertyAssignment).filter(
      ({ name, initializer }) => name.getText() === "__html" && isDottedName(initializer),
    );
    return raw.map(({ initializer }) => warn(initializer.getText(), placeOf(initializer).line));
  }
  const text = codebase.read(file) ?? "";
  const pattern = RAW_OUTPUT[engine === "pug" || engine === "ejs" ? engine : "handlebars"];
  return [...(pattern ? text.matchAll(pattern) : [])]
    .filter(([, name = ""]) => !/(url|link|href|^body)$/i.test(name))
    .slice(0, 20)
    .map(({ 1: name = "", index }) => warn(name, text.slice(0, index).split("\n").length));
}

export function unescapedIn(
  codebase: Codebase,
  markup: Text[],
  templates: Map<Source, Template>,
): Recommendation[] {
  const all = [
    ...markup.flatMap(inMarkup),
    ...[...templates].flatMap(([source, template]) => inTemplate(codebase, source, template)),
  ];
  // One place may be reached from several callers. The more certain finding sorts last, so the Map keeps it.
  const isSure = ({ message }: Recommendation): number => Number(message.includes("from the request"));
  const sorted = all.toSorted((a, b) => isSure(a) - isSure(b));
  return [
    ...new Map(
      sorted.map((item) => [[item.file, item.line, item.message.split(" ")[0]].join(), item]),
    ).values(),
  ].sort((a, b) => isSure(b) - isSure(a));
}
