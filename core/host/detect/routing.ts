import { ts } from "ts-morph";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { findFile, readSource } from "../generate/wiring/sources.js";
import type { Host } from "../host.js";
import { readLeniently } from "./read-leniently.js";
import { isTickPath, type Routing, scheduledJobs } from "./route-paths.js";
import { descendants, inheritsOptions, type Literal, readOption } from "./static-options.js";

/** Parsed, and never run. */
export function parseConfigFile(host: Host, stem: string): ts.SourceFile | undefined {
  const path = findFile(host, stem) ?? `${stem}.cjs`;
  const source = readSource(host, path);
  return source && ts.createSourceFile(path, source.text, ts.ScriptTarget.Latest, true);
}

export const isNext = (framework: string): boolean => framework === "next" || framework === "next-pages";

/** One of SvelteKit's options, which are in its own config or in the call of its Vite plugin. */
export function svelteKitOption(host: Host, ...path: string[]): Literal | undefined {
  return (
    readOption(parseConfigFile(host, "vite.config"), ["plugins", ...path]) ??
    readOption(parseConfigFile(host, "svelte.config"), ["kit", ...path])
  );
}

function basePathOption(host: Host, framework: string): Literal | undefined {
  if (isNext(framework)) return readOption(parseConfigFile(host, "next.config"), ["basePath"]);
  if (framework === "sveltekit") return svelteKitOption(host, "paths", "base");
  if (framework !== "react-router") return undefined;
  return readOption(parseConfigFile(host, "react-router.config"), ["basename"]);
}

/** Undefined for a file that is missing or broken: `send` and Vercel each refuse a broken one in their own words. */
function readVercelJson({ root }: Host): Record<string, unknown> | undefined {
  try {
    const json: unknown = JSON.parse(readLeniently(root, "vercel.json"));
    return isRecord(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

function slashOption(host: Host, framework: string): Literal | undefined {
  const name = "trailingSlash";
  const onVercel = readVercelJson(host)?.[name];
  if (typeof onVercel === "boolean") return { name, value: onVercel, file: "vercel.json", line: undefined };
  const inVercelTs = readOption(parseConfigFile(host, "vercel"), [name]);
  if (inVercelTs || !isNext(framework)) return inVercelTs;
  const config = parseConfigFile(host, "next.config");
  const skip = readOption(config, ["skipTrailingSlashRedirect"]);
  if (skip && skip.value !== false) return undefined;
  const own = readOption(config, [name]);
  if (own || inheritsOptions(config)) return own;
  // By default Next.js redirects an address that ends in a slash.
  return { name, value: false, file: "next.config", line: undefined };
}

export function detectRouting(host: Host, framework: string): Routing {
  const [base, slash] = [basePathOption(host, framework), slashOption(host, framework)];
  const inherited = isNext(framework) && inheritsOptions(parseConfigFile(host, "next.config"));
  const written = base ? base.value : inherited ? undefined : "";
  const basePath = typeof written === "string" ? written.replace(/\/$/, "") : undefined;
  return {
    basePath,
    trailingSlash: typeof slash?.value === "boolean" ? slash.value : undefined,
    causes: [basePath !== "" && base, slash?.value !== false && slash].flatMap((option) => option || []),
  };
}

/** The paths at which Vercel is told to call the tick route, and the file that tells it. */
export function vercelTicks(host: Host): { file: string; paths: string[] } {
  const json = readVercelJson(host);
  const source = json ? undefined : parseConfigFile(host, "vercel");
  const written = source
    ? descendants(source).flatMap((node) => (ts.isStringLiteralLike(node) ? node.text : []))
    : scheduledJobs(json).map(({ path }) => path);
  return { file: source?.fileName ?? "vercel.json", paths: written.filter(isTickPath) };
}
