export interface Declaration {
  name: string;
  value: string;
}

const DECLARATION = /(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\([^)]*\)|[^;])+/gs;
const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/.source;

/** Collapses white space and drops comments, outside strings. */
export function tidyCss(css: string): string {
  return css
    .replace(
      new RegExp(`(${STRING})|(?:/\\*.*?\\*/|[ \\t\\n\\f\\r])+`, "gs"),
      (_, text?: string) => text ?? " ",
    )
    .trim();
}

/** The declarations of a `style` attribute. One with no colon has an empty value. */
export function declarationsOf(style: string): Declaration[] {
  return (tidyCss(style).match(DECLARATION) ?? []).flatMap((text) => {
    const [name = "", ...value] = text.split(":");
    const trimmed = name.trim();
    return trimmed
      ? [{ name: trimmed.startsWith("--") ? trimmed : trimmed.toLowerCase(), value: value.join(":").trim() }]
      : [];
  });
}

const SET_BY: Record<string, string> = {
  line: "font",
  top: "inset",
  right: "inset",
  bottom: "inset",
  left: "inset",
};

/** Properties of different families can't override one another, so their order means nothing. */
export function familyOf(property: string): string {
  const [first = ""] = property.replace(/^-\w+-/, "").split("-");
  return SET_BY[first] ?? first;
}
