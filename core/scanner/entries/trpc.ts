import { nameOf } from "../source/syntax.js";
import { entriesOf } from "../values/members.js";
import { only, type Value } from "../values/value.js";
import { type EntryRule, entry, type Fact } from "./rule.js";
import { handlersOf, nodeId } from "./support.js";

const MAX_NESTING = 6;

function mounts(routers: Value[], parent: string, above: string[]): Fact[] {
  if (above.length > MAX_NESTING) return [];
  return entriesOf(routers).flatMap(([key, values]) => [
    ...only("opaque", values()).flatMap(({ site }): Fact[] =>
      site ? [{ type: "mount", child: nodeId(site.node), parent, path: [...above, key].join(".") }] : [],
    ),
    ...mounts(values(), parent, [...above, key]),
  ]);
}

/** A procedure is labelled by its path through the routers, such as `team.invite`. */
export const trpc: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    const isOurs = /^@[to]rpc\//.test(callee.module) || /procedure/i.test(site.node.expression.getText());
    if (isOurs && /^(mutation|query|subscription|handler)$/.test(callee.name)) {
      return [
        {
          ...entry("route", nameOf(site.node), site.node, handlersOf(call)),
          router: nodeId(site.node),
          separator: ".",
        },
      ];
    }
    return /^(router|createTRPCRouter)$/.test(callee.name)
      ? mounts(arg(0), nodeId(site.node), [])
      : undefined;
  },
};
