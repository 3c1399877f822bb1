import { type Declaration, declarationsOf, familyOf } from "./css.js";
import { SPACES } from "./flow.js";

interface Attribute {
  name: string;
  value: string;
}

const SAYS_NOTHING = /^(\S+ (class|style)=""|html (lang=""|dir="ltr"))$/;
export const BOOLEAN_ATTRIBUTE =
  /^(async|autoplay|checked|controls|defer|disabled|hidden|itemscope|loop|multiple|muted|open|readonly|required|reversed|scoped|selected)$/;

function isOverridden({ name, value }: Declaration, later: Declaration[]): boolean {
  return later.some(
    (other) =>
      (other.name === name && other.value === value) ||
      (name === "text-decoration-line" && other.name === "text-decoration"),
  );
}

function canonicalStyle(style: string): string {
  return declarationsOf(style)
    .filter(({ value }) => value !== "")
    .filter((declaration, at, all) => !isOverridden(declaration, all.slice(at + 1)))
    .sort((a, b) => familyOf(a.name).localeCompare(familyOf(b.name)))
    .map(({ name, value }) => `${name}:${value.replaceAll('"', "'")}`)
    .join(";");
}

function canonicalValue({ name, value }: Attribute): string {
  if (name === "style") return canonicalStyle(value);
  if (name === "class") return value.replace(SPACES, " ").trim();
  if (name === "http-equiv" || (name === "content" && /^text\/html;/i.test(value)))
    return value.toLowerCase();
  return BOOLEAN_ATTRIBUTE.test(name) ? "" : value;
}

/** A start tag, written so that two that mean the same are the same text. */
export function startTag(tag: string, attributes: Attribute[]): string {
  const written = attributes
    .map((attribute) => `${attribute.name}=${JSON.stringify(canonicalValue(attribute))}`)
    .filter((text) => !SAYS_NOTHING.test(`${tag} ${text}`));
  return `<${[tag, ...written.sort()].join(" ")}>`;
}
