import type { AnyNode } from "acorn";
import { fillText, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { fillSubject } from "../../../scaffolds/runtime/mail/render-email.js";
import type { Props, RenderedEmail } from "../../../scaffolds/runtime/mail/template.js";
import { removeUnsafeLinks, tidyLink, wellFormed } from "../../../scaffolds/runtime/mail/tidy-html.js";
import { didYouMean } from "../../host/suggest.js";
import { isPlain } from "../../templates/analysis/components.js";
import { escapeHtml } from "../../templates/analysis/markers.js";
import type { Rule, Syntax } from "../../templates/analysis/syntax.js";

const NAME = String.raw`\{\{ *([\p{L}\p{N}_](?:[\p{L}\p{N}_ .-]{0,100}[\p{L}\p{N}_])?) *`;
const PLACEHOLDER = new RegExp(`${NAME}\\}\\}`, "gu");

/**
 * A placeholder in the template's source gets this ending, to tell it apart from a cell that contains `{{…}}`.
 * JavaScript treats the character as white space, so a template can still fill its own placeholders.
 */
const TAG = "\uFEFF}}";
const TAGGED = new RegExp(NAME + TAG.replaceAll("}", "\\}"), "gu");

const IN_ADDRESS = /(https?:\/\/[^\s/?#]+[/?#]|mailto:[^\s?]*\?)[^\s"<>]*$/i;
const IN_LINK = /(?:href|src|background|action)\s*=\s*["']?([^"'>]*)$/i;
const SAFE_START = /^(https?:|mailto:|tel:|[/?#])/i;
const LINK_ATTRIBUTES = ["href", "src", "background"];

/** Tags each placeholder in the host's own strings. Calls `onShown` for those written directly in its JSX. */
export function tagPlaceholders({ code }: Syntax, onShown: (name: string, offset: number) => void): Rule {
  const isJsx = (call: AnyNode | undefined): boolean =>
    call?.type === "CallExpression" &&
    /\.jsxs?\)$/.test(code.slice(call.start, call.arguments[0]?.start).slice(0, -1));
  return (node, _print, parents) => {
    const isString = node.type === "Literal" && typeof node.value === "string";
    if (!isString && node.type !== "TemplateElement") return undefined;
    const text = node.type === "TemplateElement" ? (node.value.cooked ?? "") : String(node.value);
    const names = [...text.matchAll(PLACEHOLDER)].map(([, name = ""]) => name);
    if (names.length === 0 || parents.at(-2)?.type === "TaggedTemplateExpression") return undefined;
    const call = parents.findLast(({ type }) => type === "CallExpression");
    const inChildren = parents.findLast((parent) => parent.type === "Property");
    const prop = inChildren?.type === "Property" ? code.slice(inChildren.key.start, inChildren.key.end) : "";
    // Any other prop may go to a component that fills placeholders of its own.
    if (isJsx(call) && /^(children|href|src|alt)$/.test(prop))
      for (const name of names) onShown(name, node.start);
    const tagged = JSON.stringify(text.replace(PLACEHOLDER, (whole) => whole.slice(0, -2) + TAG));
    if (isString) return tagged;
    const lineBreaks = "\n".repeat(code.slice(node.start, node.end).split("\n").length - 1);
    return `\${${tagged}${lineBreaks}}`;
  };
}

/** Removes the invisible tag from cells, so that a cell is never filled like the template's own text. */
export function untagged(props: Props): Props {
  const holdsTag = (value: unknown): boolean =>
    typeof value === "string"
      ? value.includes(TAG)
      : (Array.isArray(value) || isPlain(value)) && Object.values(value).some(holdsTag);
  const clean = (value: unknown): unknown => {
    if (typeof value === "string") return value.replace(/\uFEFF+(?=\}\})/g, "");
    return Array.isArray(value) ? value.map(clean) : isPlain(value) ? untagged(value) : value;
  };
  if (!Object.values(props).some(holdsTag)) return props;
  return Object.fromEntries(Object.entries(props).map(([key, value]) => [key, clean(value)]));
}

function escapeInHtml(value: string, html: string, at: number): string {
  const open = html.lastIndexOf("<", at);
  const before = html.slice(open, at);
  const [, attribute = "", start = ""] = before.includes(">")
    ? []
    : (/([\w-]+)="([^"]*)$/.exec(before) ?? []);
  // A value in CSS may not end its declaration, its string or its element.
  if (attribute === "style" || /^<style\b/i.test(before)) return value.replace(/[;{}<>"'&\\]|\/\*/g, "");
  if (!LINK_ATTRIBUTES.includes(attribute))
    return escapeHtml(inText(value, before.slice(before.lastIndexOf(">") + 1)));
  if (start !== "") return escapeHtml(/[?#]/.test(start) ? encodeURIComponent(value) : inText(value, start));
  return tidyLink(escapeHtml(value));
}

/** Whether a value at this place could be part of a link's scheme, alone or with its neighbours. */
function mayChooseScheme(value: string, html: string, at: number): boolean {
  const [, start] = IN_LINK.exec(html.slice(html.lastIndexOf("<", at), at)) ?? [];
  return start !== undefined && !SAFE_START.test(start + value);
}

function inText(value: string, before: string): string {
  return IN_ADDRESS.test(before.slice(before.search(/\S*$/))) ? encodeURIComponent(value) : value;
}

export interface Filler {
  /** Throws for a name that is not a column. */
  check(name: string, where: string): void;
  fill(
    mail: Omit<RenderedEmail, "subject">,
    props: Props,
    plainText: (html: string) => string,
  ): RenderedEmail;
}

/** Fills the subject, and the tagged placeholders of a rendered mail, from a row. */
export function createFiller(columns: string[], subject: string, label: string): Filler {
  const loose = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const find = (name: string, names: string[]): string | undefined =>
    names.find((other) => other === name) ??
    names.find((other) => other.toLowerCase() === name.toLowerCase()) ??
    names.find((other) => loose(other) === loose(name));

  function check(name: string, where: string): void {
    const names = [...columns, "unsubscribeUrl"];
    if (find(name, names) ?? find(name.split(".")[0] ?? "", names)) return;
    const hint = `${didYouMean(name, columns)}The list has: ${columns.join(", ")}. To print the braces, write them apart: {"{{"}${name}{"}}"}.`;
    throw new EmailError(
      "unknown_placeholder",
      `${where} has {{${name}}}, and the list has no such column.`,
      hint,
      {
        placeholder: name,
      },
    );
  }
  function read(name: string, props: Props): string {
    const key = Object.hasOwn(props, name) ? name : find(name, Object.keys(props));
    const value = key === undefined ? readPath(props, name) : props[key];
    if (key === undefined && value === undefined) check(name, label);
    return wellFormed(fillText("{{value}}", { value })).replaceAll("\0", "");
  }
  for (const [, name = ""] of subject.matchAll(PLACEHOLDER)) check(name, "The subject");
  const oneLine = (value: string): string => fillSubject("{{value}}", { value });
  const fixedSubject = subject.search(PLACEHOLDER) < 0 ? oneLine(subject) : undefined;

  const fill: Filler["fill"] = ({ html, text }, props, plainText) => {
    let checkLinks = false;
    const inHtml = (_: string, name: string, at: number): string => {
      const value = read(name, props);
      checkLinks ||= mayChooseScheme(value, html, at);
      return escapeInHtml(value, html, at);
    };
    const mail = {
      subject: fixedSubject ?? oneLine(subject.replace(PLACEHOLDER, (_, name: string) => read(name, props))),
      html: html.includes("{{") ? html.replace(TAGGED, inHtml) : html,
      text: text.includes("{{")
        ? text.replace(TAGGED, (_, name: string, at: number) =>
            inText(read(name, props), text.slice(text.lastIndexOf(" ", at) + 1, at)),
          )
        : text,
    };
    const safe = checkLinks ? removeUnsafeLinks(mail.html) : mail.html;
    return safe === mail.html ? mail : { ...mail, html: safe, text: plainText(safe) };
  };

  return { check, fill };
}
