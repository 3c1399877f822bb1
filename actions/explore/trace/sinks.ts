import type { Call } from "../entries/rule.js";
import { PROVIDERS } from "../providers/index.js";
import type { ProviderRule } from "../providers/provider.js";
import { GENERATED } from "../source/generated.js";
import { dotted } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { field } from "../values/members.js";
import { chainOf, type Opaque, only, type Site } from "../values/value.js";

const REQUESTS = /^(\$?o?fetch|post|request|)$/;
const OUR_SENDERS =
  /^createSendEmail\(\)$|^defineAutomations\(\)\.(trigger|executeAutomation)$|^(mailer|adapter)\.send$/;

/** `provider` is undefined when the code doesn't show it. */
export interface Sink {
  provider: string | undefined;
  callee: Opaque | undefined;
}

const rules = new Map<string, ProviderRule | undefined>();

export function providerOf({ module }: Opaque): ProviderRule | undefined {
  if (!rules.has(module))
    rules.set(
      module,
      PROVIDERS.find(({ packages }) => packages.test(module)),
    );
  return rules.get(module);
}

function requestedProvider({ callee, arg }: Call): ProviderRule | undefined {
  if (!REQUESTS.test(callee.name)) return undefined;
  const bases = chainOf(callee).flatMap(({ site }) => field(argument(site, 0), "baseURL", "prefixUrl"));
  const parts = [
    bases,
    field(arg(0), "hostname", "host"),
    [...arg(0), ...field(arg(0), "url", "uri", "path")],
  ];
  const urls = parts.reduce(
    (starts, part) => {
      const ends = only("text", part).map(({ text }) => text);
      return ends.length > 0 ? starts.flatMap((start) => ends.map((end) => `${start}/${end}`)) : starts;
    },
    [""],
  );
  const [method] = only("text", field([...arg(0), ...arg(1)], "method"));
  if (method && method.text.toUpperCase() !== "POST") return undefined;
  return PROVIDERS.find(({ api }) => urls.some((url) => api?.host.test(url) && api.path.test(url)));
}

export function sinkOf(call: Call): Sink | undefined {
  const { callee } = call;
  if (callee.module === GENERATED)
    return OUR_SENDERS.test(callee.path) ? { provider: GENERATED, callee } : undefined;
  const rule = providerOf(callee);
  if (rule?.sends.test(callee.path)) return { provider: rule.name, callee };
  const requested = requestedProvider(call);
  return requested && { provider: requested.name, callee };
}

/** A call that is a provider's by its name alone, on an object that can't be traced. */
export function untracedSink({ callee, args }: Call): Sink | undefined {
  if (args.length === 0) return undefined;
  if (callee.name === "sendMail") return { provider: undefined, callee };
  const rule = PROVIDERS.find(({ hostsTemplates, sends }) => hostsTemplates && sends.test(callee.path));
  return rule && /auth|user/i.test(callee.path) ? { provider: rule.name, callee } : undefined;
}

export function isNamedSender({ node }: Site, senders: string[]): boolean {
  const written = `.${dotted(node.expression).join(".")}`;
  return senders.some((name) => written.endsWith(`.${name}`));
}
