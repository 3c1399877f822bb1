import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type SourceFile, SyntaxKind } from "ts-morph";
import { wordsOf } from "../../core/host/words.js";
import { packageRoot } from "../../core/package-root.js";
import { accessOf, labelOf } from "./naming.js";
import type { Field, Prop } from "./prop-list.js";
import { bare, type Edit, parseSource, usesOf } from "./syntax.js";

type List = Extract<Prop, { type: "list" }>;

let parts: SourceFile | undefined;

/** The body of a function in `_parts.tsx`, with source in place of its parameters. */
export function part(name: string, holes: { label?: string; value?: string; children?: string }): string {
  parts ??= parseSource(readFileSync(join(packageRoot, "scaffolds/emails/_parts.tsx"), "utf8"));
  const body = bare(
    parts.getVariableDeclarationOrThrow(name).getInitializerIfKindOrThrow(SyntaxKind.ArrowFunction).getBody(),
  );
  const fills = Object.entries(holes).flatMap(([hole, code]) =>
    usesOf(body, hole).map((use): Edit => {
      const ownLines = hole === "children" || (code.startsWith("<") && name !== "bullet");
      return ownLines ? [use.getParent(), `\n${code}\n`] : [use, code];
    }),
  );
  let text = body.getText();
  for (const [node, code] of fills.sort(([a], [b]) => b.getStart() - a.getStart())) {
    text =
      text.slice(0, node.getStart() - body.getStart()) + code + text.slice(node.getEnd() - body.getStart());
  }
  return text;
}

const quoted = (name: string): string => JSON.stringify(labelOf(name));
const linkLabel = (name: string): string =>
  JSON.stringify(labelOf(name).replace(/ ?\b(url|link|href|uri)$/i, "") || "Open");

/** Leaves `jsx` out when an optional value is absent. 0 and false are values. */
function guarded({ optional, type }: Prop, value: string, jsx: string): string {
  const test = type === "number" || type === "boolean" ? `${value} != null` : value;
  return optional ? `{${test} && ${jsx.includes("\n") ? `(\n${jsx}\n)` : jsx}}` : jsx;
}

function shown({ name, type }: Pick<Field, "name" | "type">, value: string): string {
  if (type === "url") return part("link", { label: linkLabel(name), value });
  return type === "boolean" ? part("yesOrNo", { value }) : value;
}

function row(field: Field, value: string): string {
  return guarded(field, value, part("detail", { label: quoted(field.name), value: shown(field, value) }));
}

function itemBlock({ name, of }: List): { key: string | undefined; jsx: string } {
  if (typeof of === "string") {
    const value =
      of === "url" ? part("link", { label: "item", value: "item" }) : shown({ name, type: of }, "item");
    return { key: of === "boolean" ? undefined : "item", jsx: part("bullet", { value }) };
  }
  const at = (field: Field): string => accessOf("item", field.name);
  const title = of.find(({ type, optional }) => !optional && (type === "string" || type === "date"));
  const others = of.filter((field) => field !== title);
  const keyField = title ?? of.find(({ type }) => type !== "boolean");
  const key = keyField && at(keyField);
  const [only] = others;
  if (title && !only) return { key, jsx: part("bullet", { value: at(title) }) };
  if (title && only && others.length === 1 && !only.optional && only.type !== "boolean") {
    return { key, jsx: part("detail", { label: at(title), value: shown(only, at(only)) }) };
  }
  const lines = [
    title && part("itemHeading", { value: at(title) }),
    ...others.map((field) => row(field, at(field))),
  ];
  return { key, jsx: part("group", { children: lines.filter(Boolean).join("\n") }) };
}

/** One block for each item of a list. */
export function listRows(list: List, variable: string): string {
  const { key, jsx } = itemBlock(list);
  return `{${variable}.map((item) => (\n${jsx.replace(/^<\w+/, (tag) => (key ? `${tag} key={${key}}` : tag))}\n))}`;
}

export interface Blocks {
  /** Paragraphs and codes. */
  prose: string[];
  /** Label and value, for a `details` section. */
  rows: string[];
  lists: string[];
  links: string[];
}

/** Shows props that a kind's copy has no place for. The first link becomes the button where there is none. */
export function blocksFor(props: [Prop, variable: string][], hasButton: boolean): Blocks {
  const blocks: Blocks = { prose: [], rows: [], lists: [], links: [] };
  for (const [prop, value] of props) {
    const name = wordsOf(prop.name).join("");
    const add = (group: keyof Blocks, jsx: string): number => blocks[group].push(guarded(prop, value, jsx));
    if (prop.type === "list") {
      const children = `${part("subheading", { value: quoted(prop.name) })}\n${listRows(prop, value)}`;
      add("lists", part("details", { children }));
    } else if (prop.type === "url") {
      const asButton = !hasButton && blocks.links.length === 0;
      add(
        "links",
        asButton
          ? part("button", { label: linkLabel(prop.name), value })
          : part("paragraph", { value: shown(prop, value) }),
      );
    } else if (
      prop.type === "string" &&
      /^(message|body|text|content|description|summary|intro|note)$/.test(name)
    ) {
      add("prose", part("paragraph", { value }));
    } else if (prop.type === "string" && /^(otp|(promo|coupon|discount)?code)$/.test(name)) {
      add("prose", part("code", { value }));
    } else blocks.rows.push(row(prop, value));
  }
  return blocks;
}
