import { PLACEHOLDER } from "../../../scaffolds/runtime/mail/data.js";
import { MARKER_PATTERN, marker, splitAtMarkers } from "../../templates/analysis/markers.js";
import type { ObjectShape, Shape } from "../props.js";
import { member } from "../trace/calls.js";
import { apply, literal } from "../trace/expr.js";
import { concat, typeName } from "../trace/operators.js";
import { symbolicObject } from "../trace/props.js";
import { NotExportable } from "../trace/refusal.js";
import { mapLeaves, Unusable } from "../trace/symbolic.js";
import { closeGaps } from "./gaps.js";
import { type Control, type Marks, nest, partsOf } from "./marks.js";
import { type Delimiters, joined, mapParts, type Part, print, sameParts, splitAtActions } from "./parts.js";

/** The text renderer saw only one item of an `<ol>`. This replaces that item's number with the loop's index. */
function renumber(parts: Part[]): Part[] {
  return parts.map((part): Part => {
    if (typeof part === "string") return part;
    if (part.is === "if") return { ...part, yes: renumber(part.yes), no: renumber(part.no) };
    if (part.is !== "range") return part;
    const [first, ...others] = renumber(part.body);
    const [, lead = "", number, after = ""] =
      (part.numbered && /^(\s*)(\d+)(\. .*)/s.exec(String(first))) || [];
    const position = apply("add", { op: "index", loop: part.loop }, literal(Number(number)));
    return { ...part, body: [...(number ? [lead, print(position), after] : [first ?? ""]), ...others] };
  });
}

const withActions = (parts: Part[], delimiters: Delimiters | undefined): Part[] =>
  mapParts(parts, (part) => (typeof part === "string" ? splitAtActions(part, delimiters, false) : [part]));

/** The parts of the text, from the HTML that React rendered with markers in it. */
export function textParts(
  marked: string,
  { all }: Marks,
  plainText: (html: string) => string,
  delimiters: Delimiters | undefined,
): Part[] {
  const firstAlike = (id: number): number => {
    const mark = all[id]?.mark;
    return mark?.is === "value"
      ? all.findIndex((one) => one.mark.is === "value" && sameParts(one.mark.parts, mark.parts))
      : id;
  };
  const raw = marked.replace(/<!--.*?-->|<style\b.*?<\/style>|<[^<>]*>/gs, "");
  const markup = new Set(
    splitAtMarkers(raw).flatMap((piece) => (typeof piece === "string" || piece.escaped ? [] : piece.id)),
  );
  // The text renderer hides a link's URL if it equals the link's text, so equal values must share a marker. It also
  // aligns a data table's columns, which is impossible for unknown values.
  const html = marked
    .replace(new RegExp(MARKER_PATTERN, "g"), (whole, id: string) =>
      markup.has(Number(id)) ? whole : marker(firstAlike(Number(id))),
    )
    .replace(/ data-text-format="dataTable"(?=(.*?)<\/table>)/gs, (whole, table: string) =>
      splitAtMarkers(table).length > 1 ? "" : whole,
    );
  const tokens = splitAtMarkers(plainText(html)).flatMap((piece): (Part | Control)[] => {
    if (typeof piece === "string") return [piece];
    const { mark, at } = all[piece.id] ?? {};
    if (markup.has(piece.id)) {
      const hint =
        'Print it as text, or leave it out of the text part with data-skip-in-text="true" on its element.';
      throw new NotExportable(
        "A prop is printed as HTML, and the text part can't be made from that.",
        hint,
        at,
      );
    }
    return !mark ? [] : "parts" in mark ? mark.parts : [mark];
  });
  return withActions(closeGaps(renumber(nest(tokens))), delimiters);
}

/** Adds a field for a subject's placeholder, which may name data that the body doesn't use. */
function addPath(shape: Shape, [name, ...others]: string[]): void {
  if (shape.is !== "object" || name === undefined) return;
  const fresh: Shape =
    others.length > 0 ? { is: "object", fields: new Map(), open: false } : { is: "string" };
  const field = shape.fields.get(name) ?? { shape: fresh, optional: true };
  shape.fields.set(name, field);
  addPath(field.shape, others);
}

/** The parts of a `subject` export, whose `{{path}}`s name props. */
export function subjectParts(
  subject: string,
  shape: ObjectShape,
  delimiters: Delimiters | undefined,
): Part[] {
  function placeholder(path: string): Part[] {
    addPath(shape, path.split("."));
    const keys = path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    const props = symbolicObject(shape, { loop: 0, path: [] });
    const value = keys.reduce<unknown>((object, key) => member(object, key, true), props);
    const shown = (leaf: unknown): unknown =>
      typeName(leaf) === "object" && !(leaf instanceof Unusable) ? "" : leaf;
    return partsOf(concat([mapLeaves(value, shown) ?? ""]));
  }
  const oneLine = subject.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
  return joined(
    splitAtActions(oneLine, delimiters, false).flatMap((part) =>
      typeof part === "string"
        ? part.split(PLACEHOLDER).flatMap((piece, at) => (at % 2 ? placeholder(piece) : piece))
        : part,
    ),
  );
}
