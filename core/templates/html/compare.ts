import { parse, Tokenizer, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { startTag } from "./attributes.js";
import { tidyCss } from "./css.js";
import { type Flow, flowOf, isConditional, SPACES } from "./flow.js";
import { withoutUnusedMjml } from "./mjml.js";

interface Token {
  /** `block` and `inline` are tags. `exact` is text whose white space shows. */
  kind: "block" | "inline" | "text" | "exact" | "comment";
  text: string;
  /** The elements that it is in. */
  path: string;
}

export interface Difference {
  /** The elements around it, such as `body > table > tbody`. */
  where: string;
  expected: string;
  actual: string;
}

const DOCTYPE = /<!doctype[^>]*>/i;
const SHOWN_CHARACTERS = 160;

/** Only Outlook parses a conditional comment, and its tags needn't balance: they are compared one by one. */
function commentText(comment: string): string {
  const parts: string[] = [];
  const characters = ({ chars }: { chars: string }): number => parts.push(chars);
  const nothing = (): void => {};
  new Tokenizer(
    {},
    {
      onStartTag: ({ tagName, attrs }) => parts.push(startTag(tagName, attrs)),
      onEndTag: ({ tagName }) => parts.push(`</${tagName}>`),
      onComment: ({ data }) => parts.push(`<!${data}>`),
      onCharacter: ({ chars }) => parts.push(chars.replaceAll("<", "&lt;")),
      onWhitespaceCharacter: characters,
      onNullCharacter: characters,
      onDoctype: nothing,
      onEof: nothing,
    },
  ).write(comment, true);
  return `<!--${parts.join("").replace(SPACES, " ").replaceAll("> <", "><")}-->`;
}

/** React moves these to the front of the head. One that a conditional comment hides from Outlook must stay in it. */
function inHeadOrder(children: Tree.ChildNode[]): Tree.ChildNode[] {
  let conditional = false;
  const keyed = children.map((node) => {
    if ("data" in node && isConditional(node.data)) conditional = !/\[endif\]/i.test(node.data);
    const moves =
      "attrs" in node &&
      !conditional &&
      /^(title|meta|link)$/.test(node.tagName) &&
      !node.attrs.some(({ value }) => value === "stylesheet");
    return { node, key: moves ? startTag(node.tagName, node.attrs) : "~" };
  });
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ node }) => node);
}

function tokensOf(node: Tree.ChildNode, flow: Flow, path: string, exact: boolean): Token[] {
  if ("data" in node)
    return isConditional(node.data) ? [{ kind: "comment", text: commentText(node.data), path }] : [];
  if ("value" in node) {
    const text = path.endsWith("> style") ? tidyCss(node.value) : node.value;
    return [{ kind: exact ? "exact" : "text", text, path }];
  }
  if (!("attrs" in node)) return [];
  const { tagName, attrs, childNodes } = node;
  if (tagName === "style" && attrs.length === 0 && childNodes.length === 0) return [];
  const [classes = "", style = ""] = ["class", "style"].map(
    (wanted) => attrs.find(({ name }) => name === wanted)?.value,
  );
  const kind = flow.isBlock(tagName, classes, style) ? "block" : "inline";
  const keeps = exact || flow.keepsSpaces(tagName, classes, style);
  const children =
    "content" in node ? node.content.childNodes : tagName === "head" ? inHeadOrder(childNodes) : childNodes;
  return [
    { kind, text: startTag(tagName, attrs), path },
    ...children.flatMap((child) => tokensOf(child, flow, path ? `${path} > ${tagName}` : tagName, keeps)),
    { kind, text: `</${tagName}>`, path },
  ];
}

function joined(tokens: Token[]): Token[] {
  const result: Token[] = [];
  for (const token of tokens) {
    const last = result.at(-1);
    const opening = /^<!--\[if[^\]]*\]>/.exec(token.text)?.[0];
    if (last?.kind === token.kind && /text|exact/.test(token.kind)) last.text += token.text;
    else if (
      last?.kind === "comment" &&
      opening &&
      last.text.startsWith(opening) &&
      last.text.endsWith("<![endif]>-->")
    ) {
      last.text = last.text.slice(0, -"<![endif]>-->".length) + token.text.slice(opening.length);
    } else result.push({ ...token });
  }
  return result;
}

function withoutHiddenSpace(tokens: Token[]): Token[] {
  const meetsBlock = (from: number, step: number): boolean => {
    const next = tokens[from + step];
    const passes =
      next?.kind === "comment" || (next?.kind === "text" && next.text.replace(SPACES, "") === "");
    return passes ? meetsBlock(from + step, step) : next?.kind === "block";
  };
  return tokens.flatMap((token, at) => {
    if (token.kind !== "text") return [token];
    let text = token.text.replace(SPACES, " ");
    if (meetsBlock(at, -1)) text = text.replace(/^ /, "");
    if (meetsBlock(at, 1)) text = text.replace(/ $/, "");
    return text ? [{ ...token, text }] : [];
  });
}

function documentOf(html: string): Token[] {
  const { childNodes } = parse(`<!DOCTYPE html>${withoutUnusedMjml(html).replace(DOCTYPE, "")}`, {
    scriptingEnabled: false,
  });
  const flow = flowOf(html);
  return joined(withoutHiddenSpace(joined(childNodes.flatMap((node) => tokensOf(node, flow, "", false)))));
}

/** The first place where two documents differ once parsed, or undefined. docs/migration.md lists what is disregarded. */
export function compareDocuments(expectedHtml: string, actualHtml: string): Difference | undefined {
  const [expected, actual] = [documentOf(expectedHtml), documentOf(actualHtml)];
  for (let at = 0; at < Math.max(expected.length, actual.length); at++) {
    const [one, other] = [expected[at], actual[at]];
    if (one?.text === other?.text && one?.path === other?.path && one?.kind === other?.kind) continue;
    const [a, b] = [one?.text ?? "", other?.text ?? ""];
    let same = 0;
    while (same < a.length && a[same] === b[same]) same++;
    const start = Math.max(0, same - SHOWN_CHARACTERS / 2);
    const excerpt = (text: string): string => text.slice(start, start + SHOWN_CHARACTERS);
    return { where: (one ?? other)?.path ?? "", expected: excerpt(a), actual: excerpt(b) };
  }
  return undefined;
}
