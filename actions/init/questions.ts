import { PROVIDER_FACTS } from "../../core/host/providers.js";
import { PROVIDERS } from "../../scaffolds/runtime/config/provider-names.js";
import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";
import type { AnswersTo } from "../action.js";
import { parseAddress } from "../parse-flag.js";
import { choice, text, toggle } from "../question.js";

export const questions = {
  provider: choice({
    flag: "--provider",
    prompt: "Which provider sends your mail?",
    choices: PROVIDERS,
    labels: Object.fromEntries(PROVIDERS.map((name) => [name, PROVIDER_FACTS[name].label])),
  }),
  from: text({
    flag: "--from",
    prompt: "Who is the mail from?",
    parse: (typed) => parseAddress(typed, "The sender"),
  }),
  components: choice({
    flag: "--components",
    prompt: "Which package do templates import their components from?",
    choices: ["react-email", "@react-email/components"],
  }),
  eject: toggle({
    flag: "--eject",
    prompt: "Write the runtime as source files that you can edit, not as a library",
  }),
};

export function sampleSender(brand: string): string {
  const named = `${brand} <hello@example.com>`;
  return parseMailbox(named) ? named : "hello@example.com";
}

export function fromWords(words: string): Partial<AnswersTo<typeof questions>> {
  const address = /[^\s<>"',;()]+@[^\s<>"',;()]*[^\s<>"',;().!?]/.exec(words.slice(0, 2000))?.[0];
  const name = address && /\b(?:from|as|sender(?: is)?) "?([^<>"@]{1,60}?)"? ?</i.exec(words)?.[1];
  const from = address && name ? `${name} <${address}>` : address;
  // In "switch from Resend to SES" or "SES instead of Resend", the provider that is leaving doesn't count.
  const wanted = words
    .replace(address ?? "", "")
    .replace(/\b(?:from|instead of|not|replace) (?:amazon |aws )?\w+/gi, "");
  const provider = PROVIDERS.find((candidate) => PROVIDER_FACTS[candidate].words.test(wanted));
  return { ...(provider ? { provider } : {}), ...(from && parseMailbox(from) ? { from } : {}) };
}
