import { callables, returnValues } from "../values/calls.js";
import { entriesOf } from "../values/members.js";
import { ofKind, type Value } from "../values/value.js";
import { type Call, type EntryRule, entry, type Fact } from "./rule.js";

const LIBRARIES =
  /^(next-auth|@auth\/\w+|better-auth|passport-[\w-]+|remix-auth-[\w-]+|supertokens-node|@convex-dev\/auth)(\/|$)/;
const OWN_SENDER = /\/providers\/(email|nodemailer|resend|sendgrid|postmark|mailgun|loops)$/;
const MAX_NESTING = 4;

function callbacks(call: Call, library: string, key: string, values: Value[], depth: number): Fact[] {
  const handlers = callables(ofKind("function", values));
  const own = handlers.length > 0 ? [entry("other", `${library} ${key}`, call.site.node, handlers)] : [];
  const inner = depth < MAX_NESTING ? entriesOf(values) : [];
  return [...own, ...inner.flatMap(([name, items]) => callbacks(call, library, name, items(), depth + 1))];
}

/**
 * Every function in an auth library's options is an entry point. Auth.js's email providers also send mail themselves.
 */
export const auth: EntryRule = {
  mentions: /\/providers\/(email|nodemailer|resend|sendgrid|postmark|mailgun|loops)["']/,
  call(call) {
    const { module, path } = call.callee;
    const library = LIBRARIES.exec(module)?.[1];
    if (!library || path.includes("()") || /^(unstable_)?get/.test(path)) return undefined;
    const given = call.args.flatMap((item) => item());
    const options = [
      ...given,
      ...ofKind("function", given).flatMap((fn) => (library === "next-auth" ? returnValues(fn) : [])),
    ];
    const facts = callbacks(call, library, "verify", options, 0);
    const provider = OWN_SENDER.exec(module)?.[1]?.replace(/^email$/, "nodemailer");
    const isReplaced = entriesOf(options).some(([key]) => key === "sendVerificationRequest");
    return provider && !isReplaced
      ? [...facts, { type: "send", provider, label: `${library} sign-in link` }]
      : facts;
  },
};
