import { unsubscribeHeaders, unsubscribeLink } from "../../scaffolds/runtime/consent/token.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";

export interface Unsubscribe {
  kind: "signed" | "fixed" | "none";
  warnings: string[];
  linkFor(address: string, issuedAt: number): { url: string; headers: Record<string, string> } | undefined;
}

function signed(env: Env): Unsubscribe {
  const { UNSUBSCRIBE_BASE_URL: base, UNSUBSCRIBE_SECRET: secret } = env;
  if (!base || !secret) {
    const [has, lacks] = base
      ? ["base URL", "--unsubscribe-secret or UNSUBSCRIBE_SECRET"]
      : ["secret", "--unsubscribe-base-url or UNSUBSCRIBE_BASE_URL"];
    throw new EmailError(
      "usage",
      `Unsubscribe links need both a base URL and a secret, and only the ${has} is set.`,
      `Set ${lacks} too.`,
    );
  }
  if (!unsubscribeLink(env, { address: "", issuedAt: 0 })) {
    throw new EmailError(
      "usage",
      `The unsubscribe base URL can't be ${JSON.stringify(base)}.`,
      "Give a full URL that starts with https://.",
    );
  }
  const isPublic = /^\s*https:/i.test(base) && !/\/\/(localhost|127\.)/i.test(base);
  return {
    kind: "signed",
    warnings: isPublic
      ? []
      : [`Unsubscribe links lead to ${base}. Mailbox providers expect a public https URL.`],
    linkFor(address, issuedAt) {
      const url = unsubscribeLink(env, { address, issuedAt });
      return url === undefined ? undefined : { url, headers: unsubscribeHeaders(url) };
    },
  };
}

/** A fixed URL doesn't identify the recipient, so it gets no one-click header. */
function fixed(typed: string): Unsubscribe {
  if (!/^(https?:\/\/|mailto:)/i.test(typed) || !URL.canParse(typed)) {
    throw new EmailError(
      "usage",
      `UNSUBSCRIBE_URL can't be ${JSON.stringify(typed)}.`,
      "Give a full https: or mailto: URL.",
    );
  }
  const link = { url: typed, headers: { "List-Unsubscribe": `<${new URL(typed).href}>` } };
  return { kind: "fixed", warnings: [], linkFor: () => link };
}

export function unsubscribeOf(env: Env): Unsubscribe {
  if (env.UNSUBSCRIBE_BASE_URL || env.UNSUBSCRIBE_SECRET) return signed(env);
  if (env.UNSUBSCRIBE_URL?.trim()) return fixed(env.UNSUBSCRIBE_URL.trim());
  const warning =
    "These mails have no unsubscribe link, which mailbox providers and the law expect. Set UNSUBSCRIBE_BASE_URL and UNSUBSCRIBE_SECRET; with no server, see `email-automater bulk worker`.";
  return { kind: "none", warnings: [warning], linkFor: () => undefined };
}
