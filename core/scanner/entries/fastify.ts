import { posix } from "node:path";
import { fileOf } from "../source/codebase.js";
import { callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { external, HOLE, only, opaqueResult } from "../values/value.js";
import type { Call, EntryRule, Fact } from "./rule.js";
import { joinPath, pathOf, routerId, siteId } from "./support.js";

function autoload({ arg, callee, site }: Call): Fact[] {
  const path = pathOf(field(field(arg(1), "options"), "prefix")) ?? "";
  return only("text", field(arg(1), "dir")).map(({ text }) => {
    const written = text.split(HOLE).at(-1) ?? "";
    const dir =
      text.includes(HOLE) || !text.startsWith("/")
        ? posix.join("/", posix.dirname(fileOf(site.node)), written)
        : text;
    return { type: "mount", child: `${posix.normalize(dir).slice(1)}/`, parent: routerId(callee), path };
  });
}

/** A plugin gets a scope of its own, under its prefix. So does a group in Elysia. */
export const fastify: EntryRule = {
  mentions: /fastify[-/]autoload/,
  call(call) {
    const { callee, site, arg } = call;
    const isGroup = callee.name === "group";
    if (callee.name !== "register" && !isGroup) return undefined;
    if (only("opaque", arg(0)).some(({ module }) => module.endsWith("autoload"))) return autoload(call);
    const plugins = isGroup
      ? callables(arg(-1))
      : callables([...arg(0), ...field(arg(0), "default", "register", "plugin")]);
    if (plugins.length === 0) return undefined;
    const path = joinPath(pathOf(isGroup ? arg(0) : field(arg(1), "prefix")));
    const args = [() => [opaqueResult(external("fastify"), site)], () => arg(1)];
    return [
      { type: "mount", child: siteId(site), parent: routerId(callee), path },
      ...plugins.map((fn): Fact => ({ type: "run", fn, args })),
    ];
  },
};
