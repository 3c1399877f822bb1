import { hasMarker, MARKER_PATTERN, splitAtMarkers, unescapeHtml } from "../../templates/analysis/markers.js";
import { createStencil, type Stencil } from "./stencil.js";
import type { Hole } from "./trace.js";

/** What the HTML-to-text conversion treats as white space. */
const SPACES = /[ \t\r\n\f\u200b]+/g;
const isSpace = (code: number): boolean =>
  code === 32 || code === 0x200b || (code >= 9 && code <= 13 && code !== 11);

/** Inside these, the conversion measures or keeps a value's white space. */
const MEASURED = /<pre[\s>]|data-text-format=/i;

/** Inside a link, these add text that doesn't count as the link's own. */
const ADDS_TEXT = /<(a|ul|ol|blockquote|hr)[\s/>]|data-text=/i;

const NESTED_LINK = /<a\s(?:(?!<\/a>).)*<a\s/is;
const ANCHOR = /<a(\s[^>]*?)?\shref="([^"]*)"([^>]*)>(.*?)<\/a>/gis;
const MAX_VARIANTS = 32;

interface Anchor {
  /** The offset of its `href` in the HTML. */
  at: number;
  href: Stencil;
  words: Stencil;
}

const stencilOf = (text: string, write: (value: string, id: number) => string): Stencil =>
  createStencil(
    splitAtMarkers(text).map((piece) =>
      typeof piece === "string" ? piece : { id: piece.id, write: (value: string) => write(value, piece.id) },
    ),
  );

const squeeze = (text: string): string => text.replace(SPACES, "");
const address = (href: string): string => href.replace(/^mailto:/, "");

/**
 * A stencil for the plain-text part. It returns undefined for a row whose HTML has to be converted instead.
 *
 * The HTML-to-text conversion depends on a value in only two ways: whether it starts or ends with white space, and
 * whether a link's address is shown. So it runs once, on markers, for each such variant of a shape.
 */
export function textStencil(
  html: string,
  holes: Hole[],
  plainText: (html: string) => string,
): (values: string[]) => string | undefined {
  const matches = [...html.matchAll(ANCHOR)].filter(([whole]) => hasMarker(whole));
  const odd = matches.some(
    ([, , href = "", , inner = ""]) => ADDS_TEXT.test(inner) || /\s|&(?!amp;)#?\w+;/.test(href),
  );
  if (odd || MEASURED.test(html) || NESTED_LINK.test(html)) return () => undefined;
  const anchors = matches.map(
    ({ 1: before = "", 2: href = "", 4: inner = "", index }): Anchor => ({
      at: index + "<a ".length + before.length,
      href: stencilOf(unescapeHtml(href), (value) => value),
      words: stencilOf(squeeze(plainText(`<p>${inner}</p>`)), squeeze),
    }),
  );
  const variants = new Map<string, Stencil | undefined>();

  function build(edges: Map<number, number>, hidden: Anchor[]): Stencil | undefined {
    // Renames `href`, so that the conversion leaves out this link's address.
    const linked = hidden.reduce((text, { at }) => `${text.slice(0, at)}none${text.slice(at + 4)}`, html);
    const spaced = linked.replace(new RegExp(MARKER_PATTERN, "g"), (whole, id: string) => {
      const edge = edges.get(Number(id)) ?? 0;
      return [whole, ` ${whole}`, `${whole} `, ` ${whole} `, " "][edge] ?? whole;
    });
    const text = plainText(spaced);
    if (splitAtMarkers(text).some((piece) => typeof piece !== "string" && piece.escaped)) return undefined;
    return stencilOf(text, (value, id) =>
      holes[id] === "link" ? address(value) : value.replace(SPACES, " ").replace(/^ | $/g, ""),
    );
  }

  const edges = new Map<number, number>();
  const last: string[] = [];
  let edgesKey: string | undefined;
  return (values) => {
    for (let id = 0; id < values.length; id++) {
      const value = values[id] ?? "";
      if (value === last[id] || holes[id] !== "text") continue;
      let edge =
        Number(isSpace(value.charCodeAt(0))) + 2 * Number(isSpace(value.charCodeAt(value.length - 1)));
      if (edge === 3 && squeeze(value) === "") edge = 4;
      // In a list, the conversion also drops text that only JavaScript treats as white space.
      else if (value.trim() === "") return undefined;
      last[id] = value;
      if (edge !== edges.get(id)) edgesKey = undefined;
      edges.set(id, edge);
    }
    edgesKey ??= [...edges.values()].join("");
    let key = edgesKey;
    const hidden: Anchor[] = [];
    for (const anchor of anchors) {
      const href = address(anchor.href(values));
      if (href.search(SPACES) >= 0) return undefined;
      if (href !== "" && href[0] !== "#" && href !== anchor.words(values)) continue;
      hidden.push(anchor);
      key += ` ${anchor.at}`;
    }
    if (!variants.has(key) && variants.size < MAX_VARIANTS) variants.set(key, build(edges, hidden));
    return variants.get(key)?.(values);
  };
}
