import { posix } from "node:path";
import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Entry, Mount } from "../entries/rule.js";
import { joinPath } from "../entries/support.js";
import type { ScanResult, Trigger } from "../result.js";
import { type Codebase, placeOf } from "../source/codebase.js";
import { append, enclosingFunction, nameOf } from "../source/syntax.js";
import type { Site } from "../values/value.js";
import type { SendingEntry } from "./follow.js";
import type { Trace } from "./trace.js";
import type { Send } from "./walk.js";

const MAX_PATHS = 8;

/** Each list of prefixes that a router is mounted under. */
function prefixesOf(
  router: string | undefined,
  mounts: Map<string, Mount[]>,
  seen: string[] = [],
): string[][] {
  if (router === undefined || seen.includes(router)) return [[]];
  const edges = (mounts.get(router) ?? []).filter(({ parent }) => parent !== router);
  const own = edges.find(({ parent, path }) => parent === undefined && path !== "/")?.path;
  const loaded = [...mounts].flatMap(([folder, some]) => {
    if (edges.length > 0 || !folder.endsWith("/") || !router.startsWith(folder)) return [];
    const below = posix
      .dirname(router.slice(folder.length).split(":")[0] ?? "")
      .replace(/^\.$/, "")
      .replace(/(^|\/)_/g, "$1:");
    return some.map((mount) => ({ ...mount, path: joinPath(mount.path, below) }));
  });
  const outer = [...edges, ...loaded]
    .filter((edge) => edge.parent !== undefined || loaded.includes(edge))
    .flatMap(({ parent, path }) =>
      prefixesOf(parent, mounts, [...seen, router]).map((above) => [...above, path]),
    );
  const distinct = [...new Map(outer.map((parts) => [parts.join("/"), parts])).values()].slice(0, MAX_PATHS);
  return (distinct.length > 0 ? distinct : [[]]).map((parts) => (own ? [...parts, own] : parts));
}

function labelsOf({ label, router, separator }: Entry, mounts: Map<string, Mount[]>): string[] {
  if (router === undefined) return [label];
  return prefixesOf(router, mounts).map((parts) =>
    separator ? parts.join(separator) || label : joinPath(...parts, label),
  );
}

function servesPath(route: string, path: string): boolean {
  const [ours, theirs] = [route.split("/"), joinPath(path).split("/")];
  return (
    ours.length === theirs.length && ours.every((part, index) => part === theirs[index] || /^[[:]/.test(part))
  );
}

/** Once a worker has been traced from its producers, its own walk adds only the sends that are certain. */
function sendsOf(
  { sends, delivered }: SendingEntry,
  describe: (send: Send) => string[],
  isCertain: (send: Send) => boolean,
): string[] {
  return [...(delivered.length > 0 ? sends.filter(isCertain) : sends), ...delivered].flatMap(describe);
}

export function triggersOf(
  codebase: Codebase,
  { reaches, facts }: Trace,
  describe: (send: Send) => string[],
  isCertain: (send: Send) => boolean,
): Trigger[] {
  const mounts = new Map<string, Mount[]>();
  for (const { fact } of facts) if (fact.type === "mount") append(mounts, fact.child, fact);
  const timers = facts.flatMap(({ fact }) => (fact.type === "timer" ? [fact] : []));
  const schedules = ENTRY_RULES.flatMap((rule) => rule.schedules?.(codebase) ?? []);
  const followed = reaches.flatMap((reach) => {
    const { entry, method } = reach;
    const place = placeOf(reach.handler);
    const registered = ts.isSourceFile(entry.at) ? place : placeOf(entry.at);
    const via = [...new Set(reach.sends.flatMap((send) => send.via))];
    const common = {
      ...place,
      sends: sendsOf(reach, describe, isCertain),
      ...(via.length > 0 && { via }),
      ...((registered.file !== place.file || registered.line !== place.line) && { registeredAt: registered }),
    };
    return labelsOf(entry, mounts).flatMap((label): Trigger[] => {
      const isTimed = method === "GET" || method === "ALL";
      const timed = schedules.filter(({ path }) => isTimed && servesPath(label, path));
      if (timed.length > 0)
        return timed.map(({ cron, file, line }) => ({
          kind: "cron",
          label: cron,
          ...common,
          registeredAt: { file, line },
        }));
      if (entry.listens && timers.some(({ name }) => name === label))
        return [{ kind: "cron", label, ...common }];
      return [{ kind: entry.kind, label: method ? `${method} ${label}` : label, ...common }];
    });
  });
  const own = facts.flatMap(({ fact, site }): Trigger[] =>
    fact.type === "send" && site
      ? [{ kind: "other", label: fact.label, ...placeOf(site.node), sends: ["hosted"] }]
      : [],
  );
  const merged = new Map<string, Trigger>();
  for (const trigger of [...followed, ...own]) {
    const key = [trigger.label, trigger.file, trigger.line].join();
    const earlier = merged.get(key);
    merged.set(key, {
      ...(earlier ?? trigger),
      sends: [...new Set([...(earlier?.sends ?? []), ...trigger.sends])],
    });
  }
  return [...merged.values()];
}

/**
 * Sends that no entry point reaches. Each is reported at the call that chooses its template, or else at the one
 * nearest the provider.
 */
export function unreachedOf(
  { reaches, unreachedSends }: Trace,
  describe: (send: Send) => string[],
  chooser: (send: Send) => Site | undefined,
): ScanResult["unreached"] {
  const reached = reaches.flatMap((reach) => [...reach.sends, ...reach.delivered]);
  const calls = new Set(reached.flatMap((send) => send.calls.map(({ node }) => node)));
  const found = new Map<unknown, ScanResult["unreached"][number]>();
  for (const send of unreachedSends) {
    const loose = send.calls.filter(({ node }) => !calls.has(node));
    const chosen = chooser(send);
    const site = chosen && loose.includes(chosen) ? chosen : loose.at(-1);
    if (!site) continue;
    const all = [...new Set([...(found.get(site.node)?.sends ?? []), ...describe(send)])];
    found.set(site.node, {
      ...placeOf(site.node),
      name: nameOf(enclosingFunction(site.node) ?? site.node.getSourceFile()),
      sends: all,
    });
  }
  return [...found.values()];
}
