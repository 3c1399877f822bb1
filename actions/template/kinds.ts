import { slug } from "../../core/host/config/ids.js";
import { wordsOf } from "../../core/host/words.js";

interface Kind {
  about: string;
  /** How the names of this kind end, with hyphens between words. */
  names: string;
  /** The prop without which the mail is of no use. */
  essential?: string;
  /** The subject and preview text once `--props` has taken away what they name. */
  plainSubject?: string;
}

const TABLE = {
  welcome: { about: "greets a new user", names: "welcome(-aboard)?|onboarding|sign-?up|getting-started" },
  "verify-email": {
    about: "confirms an address",
    names:
      "verify|verification|activate|activation|(verify|confirm|activate)-(account|address)|^confirm|(account|address|sign-?up)-confirmation|double-opt-?in",
    essential: "verifyUrl",
  },
  "password-reset": {
    about: "a link to choose a new password",
    names: "password-(reset|recovery)|(reset|forgot|forgotten|recover)-password|^reset",
    essential: "resetUrl",
  },
  "magic-link": {
    about: "a link that signs in",
    names: "(magic|log-?in|sign-?in)-?link|passwordless(-log-?in)?|^(log|sign)-?in",
    essential: "loginUrl",
  },
  code: {
    about: "a one-time code",
    names:
      "^code|(verify|verification|confirmation|log-?in|sign-?in|security|access|time|otp|2fa|factor)-code|otp|2fa|mfa|passcode|two-factor|one-time-password",
    essential: "code",
  },
  invite: {
    about: "an invitation to a team",
    names: "invite|invitation|invite-(member|teammate)",
    essential: "inviteUrl",
  },
  notification: { about: "a title, a message and a link", names: "notification|notify|alert|notice" },
  receipt: {
    about: "a payment and its items",
    names: "receipt|(order|payment|purchase)-(confirmation|confirmed)",
  },
  invoice: {
    about: "an amount due and its items",
    names: "invoice|bill|(invoice|payment)-due",
    plainSubject: "Your invoice",
  },
  shipping: {
    about: "an order on its way",
    names:
      "shipping|shipped|shipment|dispatched|tracking|(shipping|shipment|delivery)-(confirmation|update|notification)",
  },
  "trial-ending": {
    about: "a trial about to end",
    names: "trial-(ending|ends?|expiring|expires|expiry|expiration|reminder)(-soon)?|^trial",
  },
  newsletter: { about: "an introduction and articles", names: "newsletter|digest|roundup" },
  blank: { about: "the layout, for copy of your own", names: "^blank" },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof TABLE;

export const KINDS: Record<KindName, Kind> = TABLE;
// Object.keys forgets which keys there are.
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

const FILLER = /^(e?mails?|e|templates?|message|a|an|the|my|your|our|new|user|v?\d+)$/;

/** The kind that a name asks for. Its last words decide: `team-invite` is an invite, and `invite-accepted` is not. */
export function inferKind(name: string): KindName | undefined {
  const base = name.split("/").at(-1) ?? "";
  if (/^e?-?mail-confirm(ation)?$/.test(wordsOf(base).join("-"))) return "verify-email";
  const phrase = wordsOf(base)
    .filter((word) => !FILLER.test(word))
    .join("-");
  const lengthOf = (kind: KindName): number =>
    new RegExp(`(^|-)(${KINDS[kind].names})s?$`).exec(phrase)?.[0].length ?? 0;
  return KIND_NAMES.filter(lengthOf).sort((a, b) => lengthOf(b) - lengthOf(a))[0];
}

const OPENING =
  /^.*?\b(make|create|add|write|build|generate|design|draft|need|want|new)\b(\s+(me|us|a|an|the|new))*\s+/is;
const PURPOSE = /^(e-?mail\s+)?(e-?mail|mail|template)s?\s+(for|about)\s+((an?|the|our)\s+)?/i;
const CLAUSE = /\s+(for|with|that|which|when|to|about|in|using|called|named|so|and|please)\b.*|[,.;:!?].*/is;

/** The name and kind in a request such as "make a password reset email". */
export function fromWords(words: string): { name?: string; kind?: KindName } {
  const called = /\b(?:called|named)\s+["'`]?([\w/-]+)/i.exec(words)?.[1];
  const rest = words.replace(OPENING, "").replace(PURPOSE, "");
  const phrase = rest.replace(/\b(sign|log|opt) in\b/gi, "$1in").replace(CLAUSE, "");
  const kind = inferKind(phrase.replaceAll("/", " "));
  const described = wordsOf(phrase).filter((word) => !FILLER.test(word));
  const usable = OPENING.test(words) && described.length > 0 && described.length <= 4;
  const name = called ?? kind ?? (usable ? slug(described.join(" ")) : undefined);
  return { ...(name ? { name } : {}), ...(kind ? { kind } : {}) };
}
