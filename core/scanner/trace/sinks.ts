import type { Call } from "../entries/rule.js";
import type { ProviderRule } from "../providers.js";
import { PROVIDERS } from "../providers.js";
import { GENERATED } from "../source/generated.js";
import { namePath } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { entriesOf, field } from "../values/members.js";
import { chainOf, type Opaque, ofKind, type Site } from "../values/value.js";

const REQUESTS = /^(\$?o?fetch|post|request|)$/;
const OUR_SENDERS =
  /^createSendEmail\(\)$|^defineAutomations\(\)\.(trigger|executeAutomation)$|^(mailer|adapter)\.send$|^mailer\.sendEmail$/;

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

/** An HTTP request with a recipient, a subject and a body counts as a mail, even to an unknown provider. */
function otherApi({ arg }: Call, urls: string[]): string | undefined {
  const options = [...arg(0), ...arg(1)];
  const given = [...options, ...field(options, "body", "data", "json")];
  const bodies = given.flatMap((value) =>
    value.kind === "opaque" && value.name === "stringify" ? argument(value.site, 0) : [value],
  );
  const keys = entriesOf(bodies)
    .map(([key]) => key)
    .join();
  const host = urls.map((url) => /^\/*https?:\/\/([\w.-]+)/.exec(url)?.[1]).find(Boolean);
  if (
    !host ||
    ![/(^|,)(to|recipients?)(,|$)/i, /subject/i, /html|text|body|content/i].every((key) => key.test(keys))
  )
    return undefined;
  return /[a-z]\.[a-z]/i.test(host) ? host.split(".").at(-2) : "http";
}

function requestedProvider(call: Call): string | undefined {
  const { callee, arg } = call;
  if (!REQUESTS.test(callee.name) || (callee.name === "" && callee.module === "")) return undefined;
  const bases = chainOf(callee).flatMap(({ site }) => field(argument(site, 0), "baseURL", "prefixUrl"));
  const parts = [
    bases,
    field(arg(0), "hostname", "host"),
    [...arg(0), ...field(arg(0), "url", "uri", "path")],
  ];
  const urls = parts.reduce(
    (starts, part) => {
      const ends = ofKind("text", part).map(({ text }) => text);
      return ends.length > 0 ? starts.flatMap((start) => ends.map((end) => `${start}/${end}`)) : starts;
    },
    [""],
  );
  const [method] = ofKind("text", field([...arg(0), ...arg(1)], "method"));
  if (method && method.text.toUpperCase() !== "POST") return undefined;
  return (
    PROVIDERS.find(({ api }) => urls.some((url) => api?.host.test(url) && api.path.test(url)))?.name ??
    otherApi(call, urls)
  );
}

export function sinkOf(call: Call): Sink | undefined {
  const { callee } = call;
  if (callee.module === GENERATED)
    return OUR_SENDERS.test(callee.path) ? { provider: GENERATED, callee } : undefined;
  const rule = providerOf(callee);
  if (rule?.sends.test(callee.path)) return { provider: rule.name, callee };
  const requested = requestedProvider(call);
  return requested ? { provider: requested, callee } : undefined;
}

/** Recognises a send by the method's name alone, when the receiver can't be traced. */
export function untracedSink({ callee, args }: Call): Sink | undefined {
  if (args.length === 0) return undefined;
  if (callee.name === "sendMail") return { provider: undefined, callee };
  const rule = PROVIDERS.find(({ hostsTemplates, sends }) => hostsTemplates && sends.test(callee.path));
  return rule && /auth|user/i.test(callee.path) ? { provider: rule.name, callee } : undefined;
}

export function isNamedSender({ node }: Site, senders: string[]): boolean {
  return senders.some((name) => `.${namePath(node.expression).join(".")}`.endsWith(`.${name}`));
}
