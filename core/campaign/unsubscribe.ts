import { unsubscribeHeaders, unsubscribeLink } from "../../scaffolds/runtime/consent/token.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { wrongCall } from "../../actions/question.js";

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
    throw wrongCall(
      `Unsubscribe links need both a base URL and a secret, and only the ${has} is set.`,
      `Set ${lacks} too.`,
    );
  }
  if (!unsubscribeLink(env, { address: "", issuedAt: 0 })) {
    throw wrongCall(
      `The unsubscribe base URL can't be ${JSON.stringify(base)}.`,
      "Give a whole address, from https:// on.",
    );
  }
  const isPublic = /^\s*https:/i.test(base) && !/\/\/(localhost|127\.)/i.test(base);
  return {
    kind: "signed",
    warnings: isPublic ? [] : [`Unsubscribe links lead to ${base}. Mailboxes want a public https address.`],
    linkFor(address, issuedAt) {
      const url = unsubscribeLink(env, { address, issuedAt });
      return url === undefined ? undefined : { url, headers: unsubscribeHeaders(url) };
    },
  };
}

/** A fixed address can't say who is asking, so it gets no one-click header. */
function fixed(typed: string): Unsubscribe {
  if (!/^(https?:\/\/|mailto:)/i.test(typed) || !URL.canParse(typed)) {
    throw wrongCall(
      `UNSUBSCRIBE_URL can't be ${JSON.stringify(typed)}.`,
      "Give a whole https: or mailto: address.",
    );
  }
  const link = { url: typed, headers: { "List-Unsubscribe": `<${new URL(typed).href}>` } };
  return { kind: "fixed", warnings: [], linkFor: () => link };
}

export function unsubscribeOf(env: Env): Unsubscribe {
  if (env.UNSUBSCRIBE_BASE_URL || env.UNSUBSCRIBE_SECRET) return signed(env);
  if (env.UNSUBSCRIBE_URL?.trim()) return fixed(env.UNSUBSCRIBE_URL.trim());
  const warning =
    "These mails have no unsubscribe link, which mailboxes and the law expect. Set UNSUBSCRIBE_BASE_URL and UNSUBSCRIBE_SECRET; with no server, see `email-automater bulk worker`.";
  return { kind: "none", warnings: [warning], linkFor: () => undefined };
}
