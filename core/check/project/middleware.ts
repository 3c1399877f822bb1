import { posix } from "node:path";
import { ts } from "ts-morph";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { ROUTES_PATH } from "../../host/detect/route-paths.js";
import { isNext, parseConfigFile } from "../../host/detect/routing.js";
import { descendants, readOption } from "../../host/detect/static-options.js";
import type { Finding } from "../finding.js";
import type { ProjectRule } from "./project.js";

const PATHS = ["tick", "unsubscribe", "webhook"].map((route) => `${ROUTES_PATH}/${route}`);

/** Code that answers a request itself, or a package whose middleware does by default. */
const MAY_ANSWER =
  /\b(redirect|rewrite|protect|updateSession)\s*\(|\b40[13]\b|next-auth|next-intl|next-i18n|\bauth\b|\w(?<!clerk)Middleware\s*\(/;
const ALWAYS_ANSWERS = /export\s*\{\s*default(\s+as\s+\w+)?\s*\}\s*from\s*["']next-auth\/middleware["']/;

/** A matcher, which is in path-to-regexp's syntax, as a regular expression. Undefined for one that isn't valid. */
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

/** Whether its code, outside the matcher, names our routes or all of /api, which is taken to let them through. */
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
    const code = ts.createPrinter({ removeComments: true }).printFile(source);
    if ((matcher && !matchers.some(covers)) || !MAY_ANSWER.test(code) || makesException(source, matchers))
      return [];
    const certain = ALWAYS_ANSWERS.test(code);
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
