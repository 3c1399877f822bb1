import { Resolver } from "node:dns/promises";
import { domainToASCII } from "node:url";
import type { ProviderName } from "../../scaffolds/config/schema.js";
import { errorCode } from "../text-file.js";
import type { Finding } from "./finding.js";
import type { Place } from "./project/project.js";

export interface DnsOptions {
  /** `address` or `address:port`, in place of the system's. */
  server?: string | undefined;
  selectors?: string[] | undefined;
}

type Lookup = (name: string) => Promise<string[]>;
type Need = Pick<Finding, "code" | "message" | "hint">;

/** Where each provider has its customers put their records. SES's selectors are random, so they have to be given. */
const RECORDS: Record<ProviderName, { spf: string[]; selectors: string[] }> = {
  resend: { spf: ["send."], selectors: ["resend"] },
  sendgrid: { spf: [], selectors: ["s1", "s2"] },
  ses: { spf: ["mail.", "bounce."], selectors: [] },
  nodemailer: {
    spf: [],
    selectors: ["default", "google", "selector1", "selector2", "mail", "dkim", "k1", "s1"],
  },
};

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

async function spf(lookup: Lookup, domain: string, prefixes: string[]): Promise<Need | undefined> {
  const names = [...prefixes, ""].map((prefix) => prefix + domain);
  const found = await Promise.all(
    names.map(async (name) => ({
      name,
      records: (await lookup(name)).filter((text) => /^v=spf1(\s|$)/i.test(text)),
    })),
  );
  const need = (message: string, hint: string): Need => ({ code: "dns-spf", message, hint });
  for (const { name, records } of found) {
    if (records.length > 1)
      return need(`${name} has ${records.length} SPF records, which voids them all.`, "Merge them into one.");
    if (/\s\+?all\s*$/i.test(records[0] ?? ""))
      return need(`The SPF record of ${name} lets anyone send.`, "End it with ~all or -all.");
  }
  if (found.some(({ records }) => records.length > 0)) return undefined;
  return need(
    `There is no SPF record at ${names.join(" or ")}.`,
    "Add the TXT record that your provider's domain page shows.",
  );
}

async function dkim(lookup: Lookup, domain: string, selectors: string[]): Promise<Need | undefined> {
  const records = await Promise.all(selectors.map((selector) => lookup(`${selector}._domainkey.${domain}`)));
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

/** A subdomain with no record of its own takes that of a domain above it. */
async function dmarc(lookup: Lookup, domain: string): Promise<Need | undefined> {
  const labels = domain.split(".");
  for (let from = 0; from < labels.length - 1; from++) {
    const records = (await lookup(`_dmarc.${labels.slice(from).join(".")}`)).filter((text) =>
      /^v=DMARC1\b/i.test(text),
    );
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
  provider: ProviderName,
  place: Place,
  options: DnsOptions,
): Promise<Finding[]> {
  const domain = domainToASCII(sender.split("@")[1] ?? "");
  const lookup = createLookup(options.server);
  const { spf: prefixes, selectors } = RECORDS[provider];
  try {
    const needs = await Promise.all([
      spf(lookup, domain, prefixes),
      dkim(lookup, domain, options.selectors ?? selectors),
      dmarc(lookup, domain),
    ]);
    const rule = "Gmail wants SPF or DKIM of every sender, and both with DMARC from 5,000 mails a day.";
    return needs.flatMap((need) =>
      need ? { severity: "warning", ...place, ...need, message: `${need.message} ${rule}` } : [],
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
