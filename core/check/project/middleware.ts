import { posix } from "node:path";
import { ts } from "ts-morph";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { ROUTES_PATH } from "../../host/detect/route-paths.js";
import { isNext, parseConfigFile } from "../../host/detect/routing.js";
import { descendants, readOption } from "../../host/detect/static-options.js";
import { importedBy } from "../../scanner/source/exports.js";
import { calleeName } from "../../scanner/source/syntax.js";
import type { Finding } from "../finding.js";
import type { ProjectRule } from "./project.js";

const PATHS = ["tick", "unsubscribe", "webhook"].map((route) => `${ROUTES_PATH}/${route}`);

/** Calls that answer a request, or that create a middleware which may. Clerk's lets everything through by default. */
const ANSWERING_CALL = /^(redirect|rewrite|protect|updateSession)$|\w(?<!clerk)Middleware$/;
const ANSWERING_MODULE = /next-auth|next-intl|next-i18n|\bauth\b/;

/** Whether this node suggests that the middleware answers some requests itself. */
function mayAnswer(node: ts.Node): boolean {
  if (ts.isCallExpression(node) && ANSWERING_CALL.test(calleeName(node))) return true;
  if (ts.isNumericLiteral(node)) return node.text === "401" || node.text === "403";
  if (ts.isIdentifier(node)) return node.text === "auth";
  return ANSWERING_MODULE.test(importedBy(node)?.specifier ?? "");
}

/** `export { default } from "next-auth/middleware"` demands a login for every request. */
function alwaysAnswers(node: ts.Node): boolean {
  const imported = ts.isExportSpecifier(node) ? importedBy(node) : undefined;
  return imported?.specifier === "next-auth/middleware" && imported.name === "default";
}

/** Converts a matcher, in path-to-regexp's syntax, to a regular expression. Undefined if it is invalid. */
function matcherPattern(matcher: string): RegExp | undefined {
  const source = matcher
    .replace(/(?<!\?):\w+(?=\()/g, "")
    .replace(/\/:\w+([*+?]?)/g, (_, modifier) => `(?:/[^/]+)${modifier}`);
  try {
    return new RegExp(`^${source}/?$`);
  } catch {
    return undefined;
  }
}

function covers(matcher: unknown): boolean {
  // An entry with `has` runs only for requests with some header or cookie.
  if (readPath(matcher, "has")) return false;
  const source = readPath(matcher, "source") ?? matcher;
  return typeof source === "string" && PATHS.some((path) => matcherPattern(source)?.test(path));
}

/** Whether code outside the matcher names our routes or all of /api. We assume that it lets them through. */
function makesException(source: ts.SourceFile, matchers: unknown[]): boolean {
  const inMatcher = matchers.map((matcher) => readPath(matcher, "source") ?? matcher);
  return descendants(source)
    .flatMap((node) => (ts.isStringLiteralLike(node) || ts.isRegularExpressionLiteral(node) ? node.text : []))
    .some((text) => !inMatcher.includes(text) && /api\\?\/automations|^\/api\/?(\(\.\*\))?$/.test(text));
}

export const nextMiddleware: ProjectRule = ({ host }) => {
  if (!host || !isNext(host.manifest?.setup.send?.framework ?? "")) return [];
  return ["middleware", "proxy"].flatMap((name): Finding[] => {
    const source = parseConfigFile(host, posix.join(host.sourceDir, name));
    if (!source) return [];
    const matcher = readOption(source, ["matcher"]);
    const matchers = [matcher?.value].flat();
    const nodes = descendants(source);
    if ((matcher && !matchers.some(covers)) || !nodes.some(mayAnswer) || makesException(source, matchers))
      return [];
    const certain = nodes.some(alwaysAnswers);
    return [
      {
        severity: certain ? "error" : "warning",
        code: "middleware-covers-routes",
        file: source.fileName,
        line: matcher?.line ?? 1,
        message: `This ${name} runs for ${ROUTES_PATH}, and ${certain ? "demands a login" : "may redirect or refuse a request"}. Ticks, webhooks and one-click unsubscribes have no login and follow no redirect.`,
        hint: 'Leave those routes out of its matcher, as "/((?!api/automations).*)" does. Each has a guard of its own.',
      },
    ];
  });
};
