import { Resolver } from "node:dns/promises";
import { domainToASCII } from "node:url";
import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import type { Provider } from "../../scaffolds/runtime/mail/message.js";
import { PROVIDER_FACTS } from "../host/providers.js";
import { errorCode } from "../host/text-file.js";
import type { Finding } from "./finding.js";
import type { Place } from "./project/project.js";

export interface DnsOptions {
  /** `address` or `address:port`, in place of the system's. */
  server?: string | undefined;
  selectors?: string[] | undefined;
}

type Lookup = (name: string) => Promise<string[]>;
type DnsProblem = Pick<Finding, "code" | "message" | "hint">;

/** An SPF term that authorises a server. */
const SPF_SENDER = /\s(\+?(include|a|mx|ptr|ip4|ip6|exists)([:/\s]|$)|redirect=)/i;

function createLookup(server: string | undefined): Lookup {
  const resolver = new Resolver({ timeout: 3000, tries: 2 });
  if (server) resolver.setServers([server]);
  return (name) =>
    resolver.resolveTxt(name).then(
      (records) => records.map((parts) => parts.join("")),
      (error: unknown) =>
        ["ENODATA", "ENOTFOUND"].includes(errorCode(error) ?? "") ? [] : Promise.reject(error),
    );
}

/** The domain, then each one above it but for the top level. */
function withParents(domain: string): string[] {
  const labels = domain.split(".");
  return labels.slice(0, -1).map((_, from) => labels.slice(from).join("."));
}

/** Receivers check SPF for the return path's domain, which differs for each provider. */
async function spf(
  lookup: Lookup,
  domain: string,
  { label, dns }: Provider,
  signed: boolean,
): Promise<DnsProblem | undefined> {
  const problem = (message: string, hint: string): DnsProblem => ({ code: "dns-spf", message, hint });
  const returnPaths = (dns.returnPaths ?? []).map((subdomain) => `${subdomain}.${domain}`);
  const names = [...returnPaths, domain];
  const [returnPath] = names;
  const found = await Promise.all(
    names.map(async (name) => ({
      name,
      records: (await lookup(name)).filter((text) => /^v=spf1(\s|$)/i.test(text)),
    })),
  );
  for (const { name, records } of found) {
    if (records.length > 1)
      return problem(
        `${name} has ${records.length} SPF records, which makes them all invalid.`,
        "Merge them into one.",
      );
    if (/\s\+?all\s*$/i.test(records[0] ?? ""))
      return problem(`The SPF record of ${name} lets anyone send.`, "End it with ~all or -all.");
  }
  if (dns.spf === "optional") return undefined;
  const record = found[0]?.records[0];
  if (dns.spf !== "required") {
    const terms = record?.toLowerCase().split(/\s+/);
    if (signed || terms?.includes(`include:${dns.spf.include}`)) return undefined;
    return problem(
      `${domain} shows no sign of ${label}'s SPF record.`,
      `Add the records that ${label}'s domain authentication shows.`,
    );
  }
  const hint = "Add the record that your provider's domain page shows.";
  if (record === undefined) {
    const custom = returnPaths.length > 0 ? " With a custom return path, pass --ignore dns-spf." : "";
    return problem(`There is no SPF record at ${returnPath}.`, hint + custom);
  }
  return SPF_SENDER.test(record)
    ? undefined
    : problem(`The SPF record of ${returnPath} lets no server send.`, hint);
}

async function dkim(
  lookup: Lookup,
  domain: string,
  { dns }: Provider,
  selectors: string[],
): Promise<DnsProblem | undefined> {
  const domains = dns.dkimCoversSubdomains ? withParents(domain) : [domain];
  const names = domains.flatMap((name) => selectors.map((selector) => `${selector}._domainkey.${name}`));
  const records = await Promise.all(names.map(lookup));
  // An empty p= is a key that has been revoked.
  if (records.flat().some((text) => /(^|;)\s*p=\s*[^;\s]/.test(text))) return undefined;
  return {
    code: "dns-dkim",
    message: selectors.length
      ? `${domain} has no DKIM key under ${selectors.join(", ")}.`
      : `The DKIM key of ${domain} can't be looked up without its selector.`,
    hint: "Add the records that your provider's domain page shows, or name their selector with --dkim-selector.",
  };
}

/** A subdomain without a record inherits its parent domain's. */
async function dmarc(lookup: Lookup, domain: string): Promise<DnsProblem | undefined> {
  for (const name of withParents(domain)) {
    const records = (await lookup(`_dmarc.${name}`)).filter((text) => /^v=DMARC1\b/i.test(text));
    if (records.length === 1 && /;\s*p\s*=\s*(none|quarantine|reject)/i.test(records[0] ?? ""))
      return undefined;
    if (records.length > 0) break;
  }
  const hint = `Put one TXT record at _dmarc.${domain}. "v=DMARC1; p=none" is enough to start.`;
  return { code: "dns-dmarc", message: `${domain} has no valid DMARC policy.`, hint };
}

/** The only check that uses the network. */
export async function checkDns(
  sender: string,
  name: ProviderName,
  place: Place,
  options: DnsOptions,
): Promise<Finding[]> {
  const domain = domainToASCII(sender.split("@")[1] ?? "");
  const provider = PROVIDER_FACTS[name];
  const lookup = createLookup(options.server);
  try {
    const noKey = await dkim(lookup, domain, provider, options.selectors ?? provider.dns.dkimSelectors);
    const [noSpf, noPolicy] = await Promise.all([
      spf(lookup, domain, provider, !noKey),
      dmarc(lookup, domain),
    ]);
    const problems = [noSpf, noKey, noPolicy];
    const rule = "Gmail requires SPF or DKIM from every sender, and both plus DMARC from 5,000 mails a day.";
    return problems.flatMap((problem) =>
      problem ? { severity: "warning", ...place, ...problem, message: `${problem.message} ${rule}` } : [],
    );
  } catch (error) {
    const message = `The records of ${domain} couldn't be looked up (${errorCode(error)}).`;
    return [
      {
        severity: "error",
        code: "dns-failed",
        ...place,
        message,
        hint: "Check the network, or --dns-server.",
      },
    ];
  }
}
