import { ts } from "ts-morph";
import type { CallSite, Template } from "../result.js";
import { placeOf } from "../source/codebase.js";
import { findDeclaration, outlineOf } from "../source/outline.js";
import {
  type CallNode,
  calleeName,
  contains,
  descendants,
  enclosingFunction,
  isCall,
  isDottedName,
  keyOf,
  namePath,
  unwrap,
} from "../source/syntax.js";
import type { Send } from "../trace/walk.js";
import { targetOf } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { certainTexts, chainOf, type Env, findFrame, ofKind, type Site } from "../values/value.js";
import type { Source } from "./content.js";
import type { ContentFinder } from "./sent.js";

const MAX_STEPS = 8;

function isVariable(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  return !(
    (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) &&
    parent.name === node
  );
}

function isThis(node: ts.Node): node is ts.ThisExpression {
  return node.kind === ts.SyntaxKind.ThisKeyword;
}

function meansTheSame(node: ts.Node, at: ts.Node): boolean {
  const selfOf = (from: ts.Node): ts.Node | undefined =>
    ts.findAncestor(from, (up) => ts.isFunctionLike(up) && !ts.isArrowFunction(up));
  const isSame = (name: ts.Identifier): boolean => {
    const declaration = findDeclaration(name.text, name);
    return (declaration && contains(node, declaration)) || declaration === findDeclaration(name.text, at);
  };
  return (
    descendants(node, isVariable).every(isSame) &&
    (descendants(node, isThis).length === 0 || selfOf(node) === selfOf(at))
  );
}

/** The expression that a name is bound to: the argument for a parameter, or a literal or name for a variable. */
function givenTo(name: string, from: ts.Node, env: Env): { node: ts.Node; env: Env } | undefined {
  const declaration = findDeclaration(name, from);
  const writes = outlineOf(from.getSourceFile()).assignments.get(name) ?? [];
  if (
    !declaration ||
    writes.some(({ left }) => ts.isIdentifier(left) && findDeclaration(name, left) === declaration)
  )
    return undefined;
  if (ts.isVariableDeclaration(declaration)) {
    const node = declaration.initializer;
    return node && (ts.isLiteralExpression(node) || isDottedName(node)) ? { node, env } : undefined;
  }
  if (!ts.isParameter(declaration) || declaration.dotDotDotToken || declaration.initializer) return undefined;
  const { site, args } = findFrame(declaration.parent, env) ?? {};
  // A callback or a job doesn't get the arguments of the call that led to it.
  if (!site || args !== site.args || site.node.arguments?.some(ts.isSpreadElement)) return undefined;
  const node = site.node.arguments?.[declaration.parent.parameters.indexOf(declaration)];
  return node && { node, env: site.env };
}

/** Rewrites `node` as code that has the same value at `at`. Undefined if that is impossible. */
function codeAt(at: ts.Node, node: ts.Node, env: Env, path = "", steps = 0): string | undefined {
  const [root = ""] = namePath(node);
  if (meansTheSame(node, at)) {
    const isPlain = root !== "" && unwrap(node) === node;
    return path === "" || isPlain ? node.getText() + path : undefined;
  }
  const text = node.getText();
  const given = root && text.startsWith(root) && steps < MAX_STEPS && givenTo(root, node, env);
  return given ? codeAt(at, given.node, given.env, text.slice(root.length) + path, steps + 1) : undefined;
}

/** Like `codeAt`, for a render's data object. Undefined unless every property can be rewritten. */
function dataAt(at: ts.Node, data: ts.Node, env: Env): string | undefined {
  const whole = codeAt(at, data, env);
  if (whole !== undefined) return whole;
  const declaration = ts.isIdentifier(data) ? findDeclaration(data.text, data) : undefined;
  const isConstant =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    enclosingFunction(declaration) &&
    !outlineOf(data.getSourceFile()).assignments.has(data.getText());
  const object = unwrap((isConstant && declaration.initializer) || data);
  if (!ts.isObjectLiteralExpression(object)) return undefined;
  const entries = object.properties.map((entry) => {
    const isShort = ts.isShorthandPropertyAssignment(entry);
    const value = isShort ? entry.name : ts.isPropertyAssignment(entry) && entry.initializer;
    const code = value && keyOf(entry.name) !== undefined && codeAt(at, value, env);
    const key = entry.name?.getText();
    return code && (code === key ? key : `${key}: ${code}`);
  });
  return entries.every(Boolean) ? `{ ${entries.join(", ")} }` : undefined;
}

const ROLES = {
  to: /^(to|e?mail|(to|user|receiver|recipient)_?(e?mail|address)|recipients?|receiver|address|toAddresses)$/i,
  subject: /^subject$/i,
  data: /^(context|scope|data|props|locals|variables|vars|params|replacements|payload|(dynamic_?)?template_?(data|vars|model|variables|params))$/i,
};
const SECRET = /(key|secret|token|pass(word)?|auth\w*)["']?\s*[:=]\s*\{?["'`]/i;

/** Replaces a local variable with its initial value. */
function inlineLocal(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  const declaration = ts.isIdentifier(node) ? findDeclaration(node.text, node) : undefined;
  const isLocal =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    enclosingFunction(declaration) === enclosingFunction(node);
  return isLocal && declaration.initializer ? unwrap(declaration.initializer) : node;
}

/** A call's arguments by their parameters' names, and the fields of those that are objects. */
function namedArguments(site: Site): [string, ts.Node][] {
  const [callee] = ofKind("function", targetOf(site).callees);
  const fields = (node: ts.Node, depth: number): [string, ts.Node][] => {
    const object = inlineLocal(node);
    if (!ts.isObjectLiteralExpression(object) || depth > 2) return [];
    const own = object.properties.flatMap((property): [string, ts.Node][] => {
      if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, property.name]];
      return ts.isPropertyAssignment(property) ? [[keyOf(property.name) ?? "", property.initializer]] : [];
    });
    return [
      ...own,
      ...own.flatMap(([name, value]) => (ROLES.data.test(name) ? [] : fields(value, depth + 1))),
    ];
  };
  const args = [...(site.node.arguments ?? [])];
  const byParameter = args.map((node, index): [string, ts.Node] => [
    keyOf(callee?.node.parameters[index]?.name) ?? "",
    node,
  ]);
  return [
    ...byParameter,
    ...byParameter.flatMap(([name, node]) =>
      /^(context|scope|locals|variables|vars)$/.test(name) ? [] : fields(node, 0),
    ),
  ];
}

function attributesOf({ attributes }: ts.JsxOpeningLikeElement): string {
  const fields = attributes.properties.map((attribute) => {
    if (ts.isJsxSpreadAttribute(attribute)) return `...${attribute.expression.getText()}`;
    const { initializer, name } = attribute;
    const value = initializer && ts.isJsxExpression(initializer) ? initializer.expression : initializer;
    return value?.getText() === name.getText()
      ? name.getText()
      : `${name.getText()}: ${value?.getText() ?? "true"}`;
  });
  return `{ ${fields.join(", ")} }`;
}

function bodiesIn(args: [string, ts.Node][]): ts.Node[] {
  return args
    .filter(
      ([name]) => /html|react|body|template|content/i.test(name) && !/(path|file|dir|name)$/i.test(name),
    )
    .map(([, node]) => inlineLocal(node));
}

/** The data of a render in the call's arguments: a JSX element's attributes, or the object passed to a function. */
function renderedData(args: [string, ts.Node][]): string | undefined {
  const bodies = bodiesIn(args);
  const [tag] = bodies.flatMap((node) => descendants(node, ts.isJsxOpeningLikeElement));
  if (tag) return attributesOf(tag);
  const calls: CallNode[] = bodies.flatMap((node) => descendants(node, isCall));
  const renders = calls.filter((call) => !/^(join|resolve|readFile\w*|compile)$/.test(calleeName(call)));
  return renders
    .flatMap((call) => [...(call.arguments ?? [])])
    .find((node) => ts.isObjectLiteralExpression(inlineLocal(node)))
    ?.getText();
}

/** The call that passes this parameter to its callback, directly or through `then`. */
function callBehind(node: ts.Node): ts.Node | undefined {
  const declaration = ts.isIdentifier(node) ? findDeclaration(node.text, node) : undefined;
  const call = declaration && ts.isParameter(declaration) && declaration.parent.parent;
  if (!call || !isCall(call)) return undefined;
  const callee = call.expression;
  return ts.isPropertyAccessExpression(callee) && callee.name.text === "then"
    ? unwrap(callee.expression)
    : call;
}

/** The data of a render outside the call's arguments: around the call, before it, or in a function that it calls. */
function distantData(args: [string, ts.Node][], site: Site): string | undefined {
  const renders = bodiesIn(args).flatMap((body): Site[] => {
    const node = callBehind(body);
    if (node) return isCall(node) ? [{ node, env: site.env }] : [];
    return evaluate(body, site.env).flatMap((value) => chainOf(value).flatMap((link) => link.site ?? []));
  });
  const found = renders.flatMap(({ node, env }) => {
    const data = node.arguments?.[1];
    const isRender = /^render(File|Sync)?$/.test(calleeName(node)) && data && !ts.isFunctionLike(data);
    return isRender ? [dataAt(site.node, data, env)] : [];
  });
  return new Set(found).size === 1 ? found[0] : undefined;
}

/** The subject, if it is constant. When it comes from a table, this takes the one in the template's row. */
function fixedSubject(
  node: ts.Node,
  env: Env,
  isOwn: (row: ts.Node, env: Env) => boolean,
): string | undefined {
  const all = evaluate(node, env);
  // A lookup by an unknown key gives every row, plus an opaque value for keys outside the table. Drop that one.
  const values = all.filter(
    (value) => !chainOf(value).some(({ name, from }) => name === "*" && from?.kind === "object"),
  );
  const known = new Set(certainTexts(values));
  const isSole = known.size === 1 && values.length === all.length;
  const own = ofKind("text", isSole || known.size === 0 ? [] : values).filter(
    (text) =>
      text.node && ts.isPropertyAssignment(text.node.parent) && isOwn(text.node.parent.parent, text.env),
  );
  const fitting = isSole ? known : new Set(own.map(({ text }) => text));
  return fitting.size === 1 ? JSON.stringify([...fitting][0]) : undefined;
}

/**
 * The recipient and subject that a wrapper passes to the provider, rewritten to be valid where the wrapper is called.
 */
function fromWrapper(
  at: Site,
  send: Send,
  source: Source,
  sent: ContentFinder,
): Pick<CallSite, "to" | "subject"> {
  const { env } = send.site;
  const args = namedArguments(send.site);
  const [to, subject] = [/^to$/i, ROLES.subject].map((role) => args.find(([name]) => role.test(name))?.[1]);
  const isOwn = (row: ts.Node, rowEnv: Env): boolean =>
    sent.namedIn(evaluate(row, rowEnv), send).includes(source);
  return {
    to: to && codeAt(at.node, to, env),
    subject: subject && (fixedSubject(subject, env, isOwn) ?? codeAt(at.node, subject, env)),
  };
}

/** The innermost call on the way to a send that chooses its template. */
export function choosingCallOf(
  send: Send,
  sent: ContentFinder,
): { site: Site; sources: Source[] } | undefined {
  const { templates } = sent.contentOf(send);
  if (templates.size === 0) return undefined;
  for (const site of send.calls.toReversed()) {
    const sources = sent.chosenAt(site, send);
    if (sources.length > 0) return { site, sources };
  }
  return { site: send.site, sources: [...templates] };
}

export function callSitesOf(
  sends: Send[],
  sent: ContentFinder,
  templates: Map<Source, Template>,
): CallSite[] {
  const sites = new Map<string, CallSite>();
  for (const send of sends) {
    const { site, sources = [] } = choosingCallOf(send, sent) ?? {};
    for (const source of sources) {
      const template = templates.get(source);
      if (!site || !template) continue;
      const args = namedArguments(site);
      const find = (role: RegExp): string | undefined =>
        args.findLast(([name]) => role.test(name))?.[1].getText();
      const to = args.find(([name]) => /^to$/i.test(name))?.[1].getText() ?? find(ROLES.to);
      const subject = find(ROLES.subject);
      const place = placeOf(site.node);
      const key = [place.file, site.node.pos, template.file, template.name].join();
      const inner = to && subject ? {} : fromWrapper(site, send, source, sent);
      // Two paths through the same call may pass different values. Keep a value only if they agree.
      const agreed = (role: "to" | "subject" | "data", code: string | undefined): string | undefined =>
        sites.has(key) && sites.get(key)?.[role] !== code ? undefined : code;
      const found = Object.entries({
        to: to ?? agreed("to", inner.to),
        subject: subject ?? agreed("subject", inner.subject),
        data: renderedData(args) ?? agreed("data", distantData(args, site)) ?? find(ROLES.data),
      });
      const safe = found.filter(([, text]) => text !== undefined && !SECRET.test(text));
      sites.set(key, {
        ...place,
        template: template.name,
        templateFile: template.file,
        ...Object.fromEntries(safe),
      });
    }
  }
  return [...sites.values()];
}
