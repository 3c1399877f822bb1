import { nodeId } from "../entries/support.js";
import type { Provider } from "../result.js";
import { type Codebase, placeOf } from "../source/codebase.js";
import { GENERATED } from "../source/generated.js";
import { argumentValues, returnValues } from "../values/calls.js";
import { everyMember } from "../values/members.js";
import { chainOf, texts, type Value } from "../values/value.js";
import type { Trace } from "./trace.js";
import type { Send } from "./walk.js";

const MAX_DEPTH = 6;
const VARIABLE = /^[A-Z][A-Z\d]*(_[A-Z\d]+)+$/;

/** Takes only a member's name or a getter's key, so a secret that is written in the source can't leak. */
function variablesIn(values: Value[], depth = 0): string[] {
  if (depth > MAX_DEPTH) return [];
  return values.flatMap((value): string[] => {
    if (value.kind === "text")
      return variablesIn(
        value.parts.flatMap((part) => part.values()),
        depth + 1,
      );
    if (value.kind === "function") return variablesIn(returnValues(value), depth + 1);
    if (value.kind !== "opaque") return variablesIn(everyMember([value]), depth + 1);
    return chainOf(value).flatMap(({ name, path, site }) => {
      if (!site) return VARIABLE.test(name) || /\benv\.[A-Z]\w*$/.test(path) ? [name] : [];
      const key = /^(get\w*|env)$/.test(name)
        ? texts(argumentValues(site).slice(0, 1)).filter((text) => VARIABLE.test(text))
        : [];
      return [...key, ...variablesIn(argumentValues(site), depth + 1)];
    });
  });
}

export function providersOf(codebase: Codebase, sends: Send[], { clients, facts }: Trace): Provider[] {
  const sending = new Set(sends.map(({ provider }) => provider));
  const hasTransport = (file: string): boolean =>
    clients.some(({ provider, call }) => provider === "nodemailer" && placeOf(call.site.node).file === file);
  const configured = clients
    .filter(({ provider, call }) => sending.has(provider) || hasTransport(placeOf(call.site.node).file))
    .map(({ provider, call }) => ({ name: provider, site: call.site, values: argumentValues(call.site) }));
  const bare = sends.flatMap(({ provider, site }) => {
    if (!provider || provider === GENERATED || configured.some(({ name }) => name === provider)) return [];
    return [
      {
        name: provider,
        site,
        values: argumentValues(site).flatMap((value) =>
          value.kind === "object" ? value.get("headers") : [],
        ),
      },
    ];
  });
  const own = facts.flatMap(({ fact, site }) =>
    fact.type === "send" && site ? [{ name: fact.provider, site, values: argumentValues(site) }] : [],
  );
  const byFile = new Map<string, Provider>();
  const seen = new Set<string>();
  for (const { name, site, values } of [...configured, ...bare, ...own].sort(
    (a, b) => a.site.node.pos - b.site.node.pos,
  )) {
    if (seen.has(nodeId(site.node))) continue;
    seen.add(nodeId(site.node));
    const place = placeOf(site.node);
    const earlier = byFile.get(name + place.file) ?? { name, ...place, env: [] };
    const env = [...new Set([...earlier.env, ...variablesIn(values)])].filter(
      (variable) => variable !== "NODE_ENV",
    );
    byFile.set(name + place.file, { ...earlier, env });
  }
  const generated = codebase.generated.map(({ provider, placeOf: at }) => ({
    name: provider,
    ...at("adapter"),
    env: [],
  }));
  return [...byFile.values(), ...generated];
}
