import { unsubscribeSecrets, verifyToken } from "../../scaffolds/runtime/consent/token.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { text, wrongCall } from "../question.js";
import { factLines } from "./report.js";

/** A link may be pasted from a header, in angle brackets, or from HTML, with `&amp;`. */
function tokenIn(link: string): string {
  return /[?&;]t=([^&#>\s]*)/.exec(link)?.[1] ?? "";
}

export const verify = defineAction({
  summary: "Show the address and the issue time of an unsubscribe link.",
  questions: {
    url: text({ flag: "--url", prompt: "Which unsubscribe link?" }),
    token: text({ flag: "--token", prompt: "Its token alone, in place of --url" }),
    secret: text({ flag: "--secret", prompt: "Which secret signed it? Left out, UNSUBSCRIBE_SECRET" }),
  },
  async run({ env }, { given, need }) {
    if (given.url !== undefined && given.token !== undefined)
      throw wrongCall("--url and --token are both given.", "Pass one.");
    const token = given.token?.trim() ?? tokenIn((await need({ url: {} })).url);
    const known = given.secret === undefined ? unsubscribeSecrets(env) : [];
    const claim = verifyToken(token, known.length > 0 ? known : [(await need({ secret: {} })).secret]);
    if (!claim) {
      const hint = "Check that it is complete, and that the secret is the one that the mail was sent with.";
      throw new EmailError("invalid_token", "This token is not valid under that secret.", hint);
    }
    const { address, topic } = claim;
    const issuedAt = new Date(claim.issuedAt).toJSON();
    const facts = factLines([
      ["Address", address],
      ["Issued", issuedAt],
      ["Stops", topic ?? "all marketing mail"],
    ]);
    return { data: { address, issuedAt, topic }, text: `The token is valid.\n${facts}` };
  },
});
