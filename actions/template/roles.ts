import { wordsOf } from "../../core/host/words.js";
import type { Prop } from "./prop-list.js";

/** A prop as a kind declares it. */
export interface KindProp {
  name: string;
  optional: boolean;
  /** The names of a list's fields. */
  fields: string[] | undefined;
}

const ANY_LINK = "(action|cta|button)?";
const links = (stems: string): string => `(${ANY_LINK}|${stems})(url|link|href|uri)`;
const RECIPIENT = "(first|given|full|display|user|customer|recipient|invitee)?name";

/** What else people call each of the kinds' props, in lower case with no separators. */
const OTHER_NAMES: Record<string, string> = {
  name: RECIPIENT,
  dashboardUrl: links("dashboard|app|login|signin|start|getstarted"),
  verifyUrl: links("verify|verification|confirm|confirmation|activate|activation"),
  resetUrl: links("(password)?reset(password)?"),
  loginUrl: links("login|signin|magic|magiclink"),
  inviteUrl: links("invite|invitation|accept|join"),
  actionUrl: links("details?"),
  receiptUrl: links("receipt"),
  payUrl: links("pay|payment|invoice"),
  trackingUrl: links("track|tracking"),
  upgradeUrl: links("upgrade|billing|pricing|plans?|checkout|subscribe"),
  code: "otp|pin|passcode|token|(verification|login|security|otp)code",
  inviterName: "inviter|invitedby|(sender|from)name",
  teamName: "(team|workspace|org|organi[sz]ation|company|project)(name)?",
  title: "heading|headline",
  message: "body|text|content",
  orderNumber: "order(id|no)?",
  invoiceNumber: "invoice(id|no)?",
  date: "(order|payment|purchase)date|paid(at|on)",
  dueDate: "due(at|on)?",
  total: "amount|totalamount|amount(paid|due)|(order|grand)total",
  deliveryDate: "eta|estimateddelivery",
  endDate: "(trial)?(ends?|expires|expiry)(date|at|on)",
  planName: "plan",
};

const essence = (name: string): string => wordsOf(name).join("");

/** A greeting is the one prop that can do without a value. */
export const isHarmless = ({ name, type }: Prop): boolean =>
  type === "string" && new RegExp(`^${RECIPIENT}$`).test(essence(name));

function canServe(prop: Prop, role: KindProp): boolean {
  if (prop.optional && (!role.optional || prop.type === "number")) return false;
  if (role.fields || prop.type === "list") return role.fields !== undefined && prop.type === "list";
  if (role.name.endsWith("Url")) return prop.type === "url" || prop.type === "string";
  // A bare number would leave "expires in 30" without its unit, and `previewText` takes text.
  if (prop.type === "number") return /Number$|^(code|total|tax|price)$/.test(role.name);
  return prop.type === "string" || (prop.type === "date" && /date$/i.test(role.name));
}

/** Gives each of a kind's props the user's prop that means the same, by the kind's name for it. */
export function matchRoles(roles: KindProp[], props: Prop[], essential?: string): Map<string, Prop> {
  const matches = new Map<string, Prop>();
  const urls = props.filter(({ type }) => type === "url");
  const tests: ((prop: Prop, role: KindProp) => boolean)[] = [
    (prop, role) => essence(prop.name) === essence(role.name),
    (prop, role) =>
      role.name in OTHER_NAMES && new RegExp(`^(${OTHER_NAMES[role.name]})$`).test(essence(prop.name)),
    (prop, role) =>
      prop.type === "list" || (role.name === essential && urls.length === 1 && prop === urls[0]),
  ];
  for (const test of tests) {
    for (const role of roles.filter(({ name }) => !matches.has(name))) {
      const free = props.filter((prop) => ![...matches.values()].includes(prop));
      const prop = free.find((candidate) => canServe(candidate, role) && test(candidate, role));
      if (prop) matches.set(role.name, prop);
    }
  }
  return matches;
}
