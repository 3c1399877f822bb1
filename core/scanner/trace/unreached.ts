import type { ScanResult } from "../result.js";
import { placeOf } from "../source/codebase.js";
import { enclosingFunction, nameOf } from "../source/syntax.js";
import type { Site } from "../values/value.js";
import type { Trace } from "./trace.js";
import type { Send } from "./walk.js";

/** Sends that no entry point leads to, each at the call that chooses its template, or else the nearest to the provider. */
export function unreachedOf(
  { reaches, strays }: Trace,
  describe: (send: Send) => string[],
  chooser: (send: Send) => Site | undefined,
): ScanResult["unreached"] {
  const reached = reaches.flatMap((reach) => [...reach.sends, ...reach.delivered]);
  const calls = new Set(reached.flatMap((send) => send.calls.map(({ node }) => node)));
  const found = new Map<unknown, ScanResult["unreached"][number]>();
  for (const send of strays) {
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
