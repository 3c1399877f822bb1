import { createSocket } from "node:dgram";
import packet from "dns-packet";
import { expect, onTestFinished, test } from "vitest";
import { checkDns } from "./dns.js";

/** A record is its text, or `{ alias }` for a CNAME, which the server follows as a resolver does. */
async function codesFor(provider, records) {
  const zone = { "_dmarc.acme.com": "v=DMARC1; p=none", ...records };
  const answersFor = (name) => {
    const record = zone[name];
    if (!record?.alias) return record ? [{ type: "TXT", name, data: record }] : [];
    return [{ type: "CNAME", name, data: record.alias }, ...answersFor(record.alias)];
  };
  const server = createSocket("udp4").on("message", (bytes, from) => {
    const { id, questions } = packet.decode(bytes);
    const answers = answersFor(questions[0].name);
    const reply = packet.encode({ type: "response", id, questions, answers, flags: answers.length ? 0 : 3 });
    server.send(reply, from.port, from.address);
  });
  await new Promise((resolve) => server.bind(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const options = {
    server: `127.0.0.1:${server.address().port}`,
    selectors: provider === "ses" ? ["token"] : undefined,
  };
  const findings = await checkDns("hello@news.acme.com", provider, { file: "config.json" }, options);
  return findings.map(({ code }) => code);
}

const KEY = "v=DKIM1; p=MIGf";
const OFFICE = { "news.acme.com": "v=spf1 include:_spf.google.com ~all" };
const NO_MAIL = { "news.acme.com": "v=spf1 -all" };
const RESEND = { "resend._domainkey.news.acme.com": KEY };
const SEND = { "send.news.acme.com": "v=spf1 include:amazonses.com ~all" };
const SENDGRID = {
  "em1234.news.acme.com": { alias: "u1.wl.sendgrid.net" },
  "u1.wl.sendgrid.net": "v=spf1 include:sendgrid.net ~all",
  "s1._domainkey.news.acme.com": { alias: "s1.domainkey.u1.wl.sendgrid.net" },
  "s1.domainkey.u1.wl.sendgrid.net": KEY,
};

test.each([
  ["sendgrid", "its default CNAMEs", SENDGRID, []],
  ["sendgrid", "only another service's SPF", OFFICE, ["dns-spf", "dns-dkim"]],
  ["ses", "its key on the parent, and its default return path", { "token._domainkey.acme.com": KEY }, []],
  ["ses", "a key only on the top level", { "token._domainkey.com": KEY }, ["dns-dkim"]],
  ["resend", "no send. record", { ...RESEND, ...OFFICE }, ["dns-spf"]],
  ["resend", "a send. record, under a domain that sends nothing", { ...RESEND, ...SEND, ...NO_MAIL }, []],
  ["resend", "a key only on the parent", { ...SEND, "resend._domainkey.acme.com": KEY }, ["dns-dkim"]],
])("%s with %s", async (provider, _, records, codes) => {
  expect(await codesFor(provider, records)).toEqual(codes);
});

test.each([
  ["v=spf1 -all", ["dns-spf"]],
  ["v=spf1 ~all", ["dns-spf"]],
  ["v=spf1 -mx -all", ["dns-spf"]],
  ["v=spf1 a -all", []],
  ["v=spf1 +ip4:192.0.2.1 -all", []],
  ["v=spf1 redirect=_spf.acme.com", []],
])("SMTP with %s", async (record, codes) => {
  const records = { "news.acme.com": record, "default._domainkey.news.acme.com": KEY };
  expect(await codesFor("nodemailer", records)).toEqual(codes);
});
