import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { type Data, partOf, type Reader, type Reading, type Source } from "../scanner/engines/engine.js";
import { allPieces, markup, type Part, type Piece, prop, usePart } from "../scanner/engines/form.js";
import { isDocument, sampleHtml, tagBalance } from "./balance.js";
import { isPlainText } from "./companions.js";
import { allInlined } from "./inline.js";
import { findLayout, joinHeaderAndFooter, type LayoutTemplate, layoutName, withSlot } from "./layouts.js";
import { letsOf, MARK, Marks } from "./marks.js";

/**
 * Syntax for a build step or another engine. Our readers would treat it as text, and so would both sides of the proof,
 * which would then pass wrongly.
 */
const UNSUPPORTED_SYNTAX: [tool: string, sign: RegExp][] = [
  ["front matter", /^\s*(?:---|\+\+\+)[ \t]*\r?\n(?:[ \t]*(?:#.*)?\r?\n)*[\w-]+ *[:=]/],
  [
    "Maizzle or PostHTML",
    /<(?:(?:extends|component|module|include) [^<>]{0,200}?\b(?:src|href)=|(?:block|slot|fill|push|stack) name=|(?:if|elseif) condition=|each loop=|switch expression=|fetch url=|(?:yield|outlook|not-outlook|markdown|raw)(?=[\s/>])|x-[a-z][\w.-]*(?=[\s/>]))/,
  ],
  ["Tailwind's source", /@tailwind \w+;|@apply [\w-]|<style (?:postcss|tailwindcss)\b/],
  ["Inky", /<(?:container|columns|spacer|callout)(?=[\s/>])/],
  ["PHP", /<\?(?:php\b|=)/],
  [
    "Blade, Edge or Razor",
    /(?<![\w.@])@(?:(?:extends|section|component|layout|include|if|foreach|each) ?\(|Model\.\w+)/,
  ],
  ["Go's template syntax", /\{\{(?:[^{}"']{0,40}\s)?\.[A-Z]\w*/],
  ["Thymeleaf or Vue", /\s(?:th:[a-z]+|v-(?:if|for|html|text))=["']/],
  ["FreeMarker, Velocity or JSP", /<#[a-z]+\s|<c:[a-z]+|^[ \t]*#(?:if|foreach|set) ?\(/m],
  ["Smarty", /(?<!\{)\{(?:(?:if|foreach) )?\$[a-z]\w*/],
  ["an include of a server or a build tool", /<!--#include\b|@@include\(/],
  ["a mail service's own logic", /\*\|(?:IF|IFNOT):|%%[[=]/],
];

function refuseUnsupportedSyntax(text: string): void {
  for (const [tool, sign] of UNSUPPORTED_SYNTAX) {
    const [found] = sign.exec(text) ?? [];
    if (found === undefined) continue;
    throw new Error(
      `It holds ${tool} (${found.trim().slice(0, 60)}), which isn't converted. If a build step turns this file into the mail, migrate the file that it writes.`,
    );
  }
}

const MAX_TEMPLATE_CHARACTERS = 500_000;
const MAX_DEPTH = 500;
const MAX_PIECES = 50_000;

/** The number of pieces once every part is inlined. */
function sizeOf(pieces: Piece[], sizes = new Map<Part, number>()): number {
  return allPieces(pieces).reduce((total, piece) => {
    if (piece.kind !== "use") return total + 1;
    const size = sizes.get(piece.part) ?? sizeOf(piece.part.pieces, sizes);
    sizes.set(piece.part, size);
    return total + 1 + size;
  }, 0);
}

export interface Original {
  pieces: Piece[];
  /** The file of a layout that the template doesn't name itself. */
  layout?: string;
  render(data: Data): Promise<string>;
}

/** For a template that outputs MJML, which the app then compiles. */
async function compiled(original: Original, source: Source, root: string): Promise<Original> {
  const { compile, compileAround } = await import("../scanner/engines/readers/mjml.js");
  const [marks, pieces] = [new Marks(), allInlined(original.pieces)];
  const { text } = await compileAround({ ...source, text: marks.write(pieces) }, root, MARK);
  return {
    ...original,
    pieces: [...letsOf(pieces), ...marks.read(text)],
    render: async (data) => compile({ ...source, text: await original.render(data) }, root),
  };
}

async function asPlainText(source: Source, reader: Reader, reading: Reading): Promise<Original> {
  const [start, end] = ['<div style="white-space:pre-wrap">', "</div>"];
  // An address in angle brackets isn't a tag.
  const text = { ...source, text: source.text.replace(/<(?=[\w{][^\s<>]*>)/g, "&lt;") };
  return {
    pieces: [markup(start), ...(await reader.read(text, reading)), markup(end)],
    render: async (data) => start + (await reader.render(text, data, reading)) + end,
  };
}

/** Reads a template as its app sends it. */
export async function readOriginal(
  source: Source,
  reader: Reader,
  reading: Reading,
  layout: LayoutTemplate | "none" | undefined,
): Promise<Original> {
  if (source.text.length > MAX_TEMPLATE_CHARACTERS) {
    throw new EmailError(
      "too_large",
      "It is longer than 500,000 characters.",
      "Move inlined pictures out of it.",
    );
  }
  if (source.text.trim() === "") throw new Error("It is empty.");
  if (isPlainText(source)) return asPlainText(source, reader, reading);
  if (/\.html?$/i.test(source.file)) refuseUnsupportedSyntax(source.text);
  const original = await inLayout(source, reader, reading, layout);
  const html = sampleHtml(original.pieces);
  const branches = allPieces(original.pieces).map((piece) => (piece.kind === "markup" ? piece.text : "x"));
  refuseUnsupportedSyntax(`${html}\n${branches.join("")}`);
  if (/<mjml[\s>]/.test(html)) return compiled(original, source, reading.root);
  if (/<mj-[a-z]/.test(html))
    throw new Error("It writes a piece of MJML. Name the file that holds <mjml> with --layout.");
  return original;
}

async function inLayout(
  source: Source,
  reader: Reader,
  reading: Reading,
  layout: LayoutTemplate | "none" | undefined,
): Promise<Original> {
  const pieces = await reader.read(source, reading);
  if (sizeOf(pieces) > MAX_PIECES) throw new Error("Its partials include one another too many times.");
  if (tagBalance(pieces).depth > MAX_DEPTH)
    throw new Error(`Its elements are nested more than ${MAX_DEPTH} deep.`);
  const own = joinHeaderAndFooter(pieces, reading);
  const wrapper =
    layout === "none"
      ? undefined
      : (layout ?? (isDocument(sampleHtml(own)) ? undefined : findLayout(source, reading.root)));
  if (!wrapper) return { pieces: own, render: (data) => reader.render(source, data, reading) };
  const around = withSlot(await reader.read(wrapper.source, reading), wrapper.body);
  const part = partOf(reading, wrapper.source.file, () => around, layoutName(wrapper));
  return {
    pieces: [usePart(part, prop, { children: own })],
    layout: wrapper.source.file,
    render: async (data) =>
      reader.render(
        wrapper.source,
        { ...data, [wrapper.body]: await reader.render(source, data, reading) },
        reading,
      ),
  };
}
