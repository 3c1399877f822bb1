import { parseFragment } from "parse5";
import type { Piece } from "../scanner/engines/form.js";
import { declarationsOf } from "../templates/html/css.js";
import { MARK, type Marks, Misnested, nest } from "./marks.js";
import type { Attribute } from "./node.js";

export interface Written {
  name: string;
  value: string;
}

/** `css` is true for a value in a style. */
export type ReadValue = (text: string, css: boolean) => Piece[];

const VALUE_OR_MARK = /=\s*(?:"[^"]*"|'[^']*'|[^\s>]*)|\uFDD0\d+\uFDD1/g;
/** React drops event handlers and an empty `src`, and blocks scripts in links. */
const UNWRITABLE = /^(on.+|ref|key|children|is)=|^(src|href)=$|^(src|href)=\s*javascript:/i;

function attributeFrom(tag: string, { name, value }: Written, read: ReadValue): Attribute | undefined {
  if (UNWRITABLE.test(`${name}=${value}`) && `${tag} ${name}=${value}` !== "a href=") return undefined;
  // React can't write a name that a slip of the pen made, such as `"`.
  if (!/^[a-z_:][\w:.-]*$/i.test(name)) return undefined;
  const attribute: Attribute = { kind: "value", name, value: read(value, name === "style") };
  if (name !== "style") return attribute;
  const declarations = declarationsOf(value);
  if (declarations.some((declaration) => declaration.name.match(MARK))) return attribute;
  try {
    const filled = declarations.filter((declaration) => declaration.value !== "");
    return {
      ...attribute,
      declarations: filled.map((each) => ({ name: each.name, value: read(each.value, true) })),
    };
  } catch (error) {
    if (error instanceof Misnested) return attribute;
    throw error;
  }
}

/** A start tag's text, cut at each mark that stands between attributes. */
function segmentsOf(startTag: string): string[] {
  const inside = startTag.replace(/^<[^\s/>\uFDD0]+/, "").replace(/>$/, "");
  return inside
    .replace(VALUE_OR_MARK, (found) => (found.startsWith("=") ? found : `\0${found}\0`))
    .split("\0");
}

/** Undefined when React can't write them. */
export function attributesOf(
  tag: string,
  parsed: Written[],
  startTag: string,
  marks: Marks,
  read: ReadValue,
): Attribute[] | undefined {
  const segments = segmentsOf(startTag);
  const entries: Parameters<typeof nest<Attribute | undefined>>[0] = [];
  for (const segment of segments) {
    const mark = marks.at(segment);
    if (mark) {
      if (mark.role === "leaf" || mark.role === "raw" || mark.piece.kind !== "if") return undefined;
      entries.push({ mark });
      continue;
    }
    const [element] =
      segments.length === 1 ? [{ attrs: parsed }] : parseFragment(`<i ${segment}>`).childNodes;
    for (const written of element && "attrs" in element ? element.attrs : [])
      entries.push({ item: attributeFrom(tag, written, read) });
  }
  const whole = (list: (Attribute | undefined)[]): list is Attribute[] => list.every(Boolean);
  const attributes = nest(entries, (block, yes, no): Attribute | undefined =>
    block.kind === "if" && whole(yes) && whole(no) ? { kind: "if", test: block.test, yes, no } : undefined,
  );
  return whole(attributes) ? attributes : undefined;
}
