import type { ts } from "ts-morph";
import type { Address, Entry, Hop } from "../entries/rule.js";
import { METHODS } from "../entries/support.js";
import { fileOf } from "../source/codebase.js";
import { append } from "../source/syntax.js";
import type { Lazy } from "../values/value.js";
import { type CallPath, createWalker, type Scope, type Send } from "./walk.js";

const MAX_HOPS = 5;

/** An entry point that sends. */
export interface SendingEntry {
  entry: Entry;
  method: string | undefined;
  handler: ts.Node;
  sends: Send[];
  /** Its sends when it is run with its producers' payloads. */
  delivered: Send[];
}

function joins(hop: Hop, listener: Address): boolean {
  const pairs = [
    [hop.queue, listener.queue],
    [hop.name, listener.name],
  ];
  const known = pairs.filter((pair) => !pair.includes(undefined));
  const matches = ([sent = "", heard = ""]: (string | undefined)[]): boolean =>
    sent === heard || (/[.:]\*+$/.test(heard) && sent.startsWith(heard.replace(/\*+$/, "")));
  // A job's name may also be its queue's name: a queue chosen by that name, or a job type in Kue.
  const crosses = known.length === 0 && hop.name !== undefined && hop.name === listener.queue;
  return hop.channel === listener.channel && (crosses || (known.length > 0 && known.every(matches)));
}

/** Walks each entry point forward to its sends, across queues and events. */
export function follow(entries: Entry[], scope: Scope): SendingEntry[] {
  const listeners = entries.filter(({ listens }) => listens);
  const loops = new Set<ts.Node>(
    entries.flatMap(({ isLoop, handlers }) => (isLoop ? handlers.map(({ node }) => node) : [])),
  );
  const delivered = new Map<Entry, Send[]>();

  const walk = (entry: Entry, args: Lazy[] | undefined): Send[] => {
    const sends: Send[] = [];
    const open: Entry[] = [];
    const walked = new Set<ts.Node>();
    const cross = (hop: Hop, callPath: CallPath): void => {
      for (const listener of listeners) {
        if (!listener.listens || !joins(hop, listener.listens) || listener === entry) continue;
        if (open.includes(listener) || open.length >= MAX_HOPS) continue;
        const via = [...callPath.via, `${hop.channel}:${hop.name ?? listener.label}`];
        open.push(listener);
        for (const fn of listener.handlers)
          walker.run(fn, listener.listens.args(hop.payload, hop.name), { ...callPath, via });
        open.pop();
      }
    };
    const walker = createWalker({
      ...scope,
      send(send) {
        sends.push(send);
        for (const listener of open) append(delivered, listener, send);
      },
      fact(fact, site, callPath) {
        if (fact.type === "hop") cross(fact, { ...callPath, calls: [...callPath.calls, site] });
        // A hop always counts as useful, because the same call may add another job next time.
        return fact.type === "hop";
      },
      // Skip a handler that was already walked: its wrapper calls it again.
      skips: (node) => walked.has(node) || (!entry.isLoop && loops.has(node)),
    });
    for (const fn of entry.handlers) {
      if (scope.carries.mail([fn])) walker.run(fn, args);
      walked.add(fn.node);
    }
    if (walker.exhausted()) scope.unfinished.add(fileOf(entry.at));
    return sends;
  };

  const byMethod = (entry: Entry): [string | undefined, Send[]][] => {
    const sends = walk(entry, undefined);
    const { request, method: usual } = entry;
    if (!request || sends.length === 0) return [[usual, sends]];
    const methods = METHODS.filter((method) => method !== "GET" || usual === "ALL");
    const each = methods.map((method): [string, Send[]] => [method, walk(entry, request(method))]);
    const sending = each.filter(([, some]) => some.length > 0);
    return sending.length === each.length || sending.length === 0 ? [[usual, sends]] : sending;
  };

  const reaches = entries.flatMap((entry) =>
    byMethod(entry).map(([method, sends]) => ({ entry, method, sends })),
  );
  return reaches.flatMap((reach) => {
    const given = delivered.get(reach.entry) ?? [];
    const handler =
      reach.sends[0]?.functions[0] ?? (given.length > 0 ? reach.entry.handlers[0]?.node : undefined);
    return handler ? [{ ...reach, handler, delivered: given }] : [];
  });
}
