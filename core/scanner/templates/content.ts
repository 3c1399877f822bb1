import { ts } from "ts-morph";
import { fileOf } from "../source/codebase.js";
import { rootDeclarationOf } from "../source/outline.js";
import { isAssignment } from "../source/syntax.js";
import { argumentsOf } from "../values/calls.js";
import { isHtml } from "../values/concatenate.js";
import { chainOf, HOLE, type Opaque, type Text, texts, type Value } from "../values/value.js";
import { isPartName, ownerOf } from "./embedded.js";
import type { TemplateFiles } from "./files.js";
import { isComponent, templatesIn } from "./react.js";

/** A template: the path of its file, or the function or constant that defines it. */
export type Source = string | ts.Node;

/** What goes into the body of one send. */
export interface Content {
  templates: Set<Source>;
  /** Files that match a partly known name. */
  guesses: Set<Source>;
  partials: Set<ts.Node>;
  /** The ids of templates that the provider stores. */
  hosted: string[];
  /** Every piece of HTML that is put together in code. */
  markup: Text[];
  hasInlineHtml: boolean;
}

/** A value's role in the mail: the template's name, the whole body, or anything else. */
type Role = "name" | "body" | "part";

const MAX_VALUES = 4000;
const MAX_DEPTH = 40;
const NOT_THE_BODY =
  /^(to|from|cc|bcc|reply_?to|subject|attachments?|headers|sender|destination|source|tags|where|select)$/i;
const NAMES_TEMPLATE = /^(template|view|tpl)(_?(name|path|file|key))?$/i;
const BODY = /^(html|text|body|content|data|value|(html|text)_?(body|content|part))$/i;
const RENDERED =
  /html|text|body|content|template|markup|message|default|output|result|payload|^(data|value|\*|\d+)$/i;
const PROSE = /\S+ \S+ \S+ \S+ \S/;
const HOSTED = /^(template_?(id|alias|uuid)|transactionalId)$/i;
/** Next to one of these keys, `Template` names a template that SES stores. */
const SES_DATA = /^(Default)?TemplateData$/;
const TAKES_TEMPLATE = /render|compile|template|view|readFile/i;

/** For `saved.title`, the origin of `saved` says nothing about the mail. For `mjml(source).html` it does. */
function isRecordField({ from, site, name }: Opaque): boolean {
  return !site && from?.kind === "opaque" && !RENDERED.test(name);
}

export interface Reading {
  files: TemplateFiles;
  /** The functions on the way to the send. Markup that is written in one of them is inline. */
  sending: ts.Node[];
  from: string;
}

/** Traces values back to their source. With `isName`, a plain string among them is taken as a template's name. */
export function readContent(start: Value[], { files, sending, from }: Reading, isName = false): Content {
  const content: Content = {
    templates: new Set(),
    guesses: new Set(),
    partials: new Set(),
    hosted: [],
    markup: [],
    hasInlineHtml: false,
  };
  const seen = { name: new Set<Value>(), body: new Set<Value>(), part: new Set<Value>() };
  const prose: ts.Node[] = [];
  /** True while inside a template's render data, where markup is only a fragment of a mail. */
  let isData = false;
  const filesFound = (): number =>
    [...content.templates, ...content.guesses].filter((source) => typeof source === "string").length;
  const isSending = (node: ts.Node, owner: ts.Node): boolean =>
    ts.isExpressionStatement(owner)
      ? !isAssignment(owner.expression)
      : !!ts.findAncestor(node, (up) =>
          sending.includes(up) && !ts.isSourceFile(up) ? true : up === owner && "quit",
        );

  const html = (text: Text, node: ts.Node, depth: number): void => {
    content.markup.push(text);
    if (isData) return;
    const owner = ownerOf(node);
    const isInline = isSending(node, owner);
    const isHandedIn = (part: ts.Node): boolean => {
      const declaration = rootDeclarationOf(part);
      return (
        !!declaration &&
        !!ts.findAncestor(declaration, (up) => (ts.isFunctionLike(up) ? "quit" : ts.isParameter(up)))
      );
    };
    const inner = text.parts.filter((part) => isInline || isPartName(owner) || isHandedIn(part.node));
    const before = content.markup.length + content.templates.size;
    for (const part of inner) visit(part.values(), "part", depth);
    const wraps = content.markup.length + content.templates.size > before;
    if (isInline) content.hasInlineHtml = true;
    else if (
      isPartName(owner) ||
      (wraps && inner.some((part) => /body|content|html|children/i.test(part.node.getText())))
    )
      content.partials.add(owner);
    else content.templates.add(owner);
  };

  const text = (value: Text, role: Role, depth: number): void => {
    if (value.node && (isHtml(value.written) || value.written.includes("<mjml"))) {
      html(value, value.node, depth);
      return;
    }
    const matches = files.match(value.text, value.node ? fileOf(value.node) : from, role === "name");
    const isGuess = value.text.split("/").at(-1)?.includes(HOLE);
    for (const file of matches) (isGuess ? content.guesses : content.templates).add(file);
    if (role === "body" && value.node && PROSE.test(value.written) && !fileOf(value.node).endsWith(".json"))
      prose.push(value.node);
    const isOnlyParts = role === "body" && !PROSE.test(value.written) && value.written.startsWith(HOLE);
    if (matches.length === 0)
      for (const part of value.parts) visit(part.values(), isOnlyParts ? role : "part", depth);
  };

  const opaque = (value: Opaque, role: Role, depth: number): void => {
    if (isRecordField(value)) return;
    const { site, name } = value;
    // For a method call, continue from the receiver: the method itself holds no content.
    const earlier = site && value.from?.kind === "opaque" && !value.from.site ? value.from.from : value.from;
    const isEdit = /^replace(All)?$/.test(name);
    const keepsRole = isEdit || earlier?.kind === "text" || earlier?.kind === "list" || name === "join";
    const before = filesFound();
    if (earlier) visit([earlier], keepsRole ? role : "part", depth);
    for (const [index, item] of (site ? argumentsOf(site) : []).entries()) {
      const outer = isData;
      isData ||= !isEdit && filesFound() > before;
      // A placeholder's replacement is data, unless it is clearly markup.
      const values = isEdit
        ? item().filter(
            (value) =>
              value.kind !== "opaque" || chainOf(value).some((link) => TAKES_TEMPLATE.test(link.name)),
          )
        : item();
      visit(
        values,
        index === 0 && !isEdit && (role === "name" || TAKES_TEMPLATE.test(name)) ? "name" : "part",
        depth,
      );
      isData = outer;
    }
  };

  const one = (value: Value, role: Role, depth: number): void => {
    if (value.kind === "text") text(value, role, depth);
    else if (value.kind === "opaque") opaque(value, role, depth);
    else if (value.kind === "list") for (const item of value.items) visit(item(), role, depth);
    else if (value.kind === "instance" && value.site)
      for (const item of argumentsOf(value.site)) visit(item(), "part", depth);
    else if (value.kind === "function" && isComponent(value.node) && !sending.includes(value.node))
      content.templates.add(value.node);
    else if (value.kind === "jsx") {
      const components = templatesIn(value, sending);
      for (const component of components) content.templates.add(component);
      content.hasInlineHtml ||= components.length === 0;
    } else if (value.kind === "object" && !(value.node && ts.isSourceFile(value.node))) {
      const keys = value.keys();
      const isSes = keys.some((key) => SES_DATA.test(key));
      for (const key of keys) {
        if (NOT_THE_BODY.test(key) || SES_DATA.test(key)) continue;
        const values = value.get(key);
        const isHosted = HOSTED.test(key) || (isSes && /^Template(Name)?$/.test(key));
        if (isHosted && values.length > 0) content.hosted.push(texts(values)[0] ?? "");
        else visit(values, NAMES_TEMPLATE.test(key) ? "name" : BODY.test(key) ? "body" : "part", depth);
      }
    }
  };

  const visit = (values: Value[], role: Role, depth: number): void => {
    const visited = seen[role];
    for (const value of values) {
      if (visited.has(value) || visited.size > MAX_VALUES || depth > MAX_DEPTH) continue;
      visited.add(value);
      one(value, role, depth + 1);
    }
  };

  visit(start, isName ? "name" : "part", 0);
  // A plain-text mail has a template too, if its text is defined away from the send.
  const isBare = content.markup.length + content.templates.size + content.guesses.size === 0;
  if (isBare && !prose.some((node) => isSending(node, ownerOf(node))))
    for (const node of prose) content.templates.add(ownerOf(node));
  return content;
}
