import { ts } from "ts-morph";
import { type Codebase, filesMatching } from "../source/codebase.js";
import { returnsOf } from "../source/outline.js";
import {
  calleeName,
  contains,
  descendants,
  enclosingFunction,
  isCall,
  isFunction,
  nameOf,
  outerParentOf,
} from "../source/syntax.js";
import { isHtml } from "../values/concatenate.js";
import { hasMailWord } from "./files.js";

const DOCUMENT = /<!doctype html|<html[\s>]|<body[\s>]|<mjml[\s>]/i;
const PART_NAME = /layout|wrap|header|footer|signature|button|styles?$|^base|base$/i;

function isLiteral(node: ts.Node): node is ts.StringLiteralLike | ts.TemplateExpression {
  return ts.isStringLiteralLike(node) || ts.isTemplateExpression(node);
}

function isLoopBody(fn: ts.Node): boolean {
  const holder = outerParentOf(fn);
  return isCall(holder) && /^(map|flatMap|forEach|reduce|then|Promise)$/.test(calleeName(holder));
}

/** The function that holds this markup, skipping loop callbacks. Outside a function, the constant that holds it. */
export function ownerOf(node: ts.Node): ts.Node {
  let owner = enclosingFunction(node);
  while (owner && isLoopBody(owner) && enclosingFunction(owner)) owner = enclosingFunction(owner);
  const holds = (up: ts.Node): boolean =>
    ts.isVariableDeclaration(up) ||
    ts.isPropertyAssignment(up) ||
    ts.isPropertyDeclaration(up) ||
    ts.isStatement(up);
  const holder = owner ?? ts.findAncestor(node, holds) ?? node;
  // In `welcome: { subject, html }`, the mail is `welcome`.
  const isField = ts.isPropertyAssignment(holder) && /^(html|body|content|template)$/.test(nameOf(holder));
  return isField ? (ts.findAncestor(holder.parent, holds) ?? holder) : holder;
}

export function embeddedName(owner: ts.Node): string {
  const name = nameOf(ts.isExpressionStatement(owner) ? owner.expression : owner);
  const holder = isFunction(owner) && /^(html|body|render|template|get(Html|Body|Template)\w*)$/i.test(name);
  const outer =
    holder && ts.findAncestor(owner.parent, (up) => ts.isClassLike(up) || ts.isObjectLiteralExpression(up));
  return outer ? nameOf(outer) : name;
}

export function isPartName(owner: ts.Node): boolean {
  return PART_NAME.test(embeddedName(owner));
}

export function markupOf(owner: ts.Node): string {
  return descendants(owner, isLiteral)
    .map((node) =>
      ts.isTemplateExpression(node)
        ? [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join(" ")
        : node.text,
    )
    .join("\n");
}

export function embeddedEngine(markup: string): string {
  if (markup.includes("<mjml")) return "mjml";
  if (markup.includes("<%")) return "ejs";
  if (/\{\{.*\}\}/.test(markup)) return "handlebars";
  return isHtml(markup) ? "html" : "text";
}

/** Constants and functions that hold a whole mail, sent or not. Their name or their file's name must suggest mail. */
export function findEmbedded(codebase: Codebase, sentFrom: Set<string>): ts.Node[] {
  const candidates = filesMatching(codebase, DOCUMENT).filter(
    (file) => hasMailWord(file) || /mail/i.test(codebase.sources.get(file) ?? ""),
  );
  return [...new Set([...candidates, ...sentFrom])].flatMap((file) => {
    const source = codebase.parse(file);
    const literals = source ? descendants(source, isLiteral) : [];
    return literals.flatMap((node) => {
      const text = node.getText();
      const isWhole = DOCUMENT.test(text) || (sentFrom.has(file) && /<\/(p|div|table)>/.test(text));
      if (!isWhole || !/<\/\w+>/.test(text) || /<(script|form|input)\b/i.test(text)) return [];
      const owner = ownerOf(node);
      const isArgument = ts.findAncestor(node, (up) =>
        up === owner ? "quit" : isCall(up) && /send/i.test(calleeName(up)),
      );
      const gives = !isFunction(owner) || returnsOf(owner).some((returned) => contains(returned, node));
      const isMail = hasMailWord(embeddedName(owner)) || hasMailWord(file) || sentFrom.has(file);
      return gives && isMail && !isArgument ? [owner] : [];
    });
  });
}
