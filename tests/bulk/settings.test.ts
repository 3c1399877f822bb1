import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { verifyToken } from "../../scaffolds/runtime/consent/token.js";
import { writeFiles } from "../support/cli.js";
import { startResendServer } from "../support/resend-server.js";
import { sesError } from "../support/ses-server.js";
import { campaign, listOf, NEWS, range, SIGNED } from "./support.js";

const ONE = { "list.csv": listOf([1]) };
const DEFAULTS = { SES_MAX_PER_SECOND: "", BATCH_DELAY_MS: "" };
const headersOf = ({ body }) =>
  Object.fromEntries(body.Content.Simple.Headers.map(({ Name, Value }) => [Name, Value]));

test("a flag beats the environment, which beats the config", async () => {
  const config = { provider: { adapter: "ses", from: "Config <config@example.com>" }, automations: [] };
  const { server, bulk } = await campaign({ ...ONE, "automations.config.json": config });
  const env = {
    EMAIL_FROM: "env@example.com",
    EMAIL_FROM_NAME: "Env",
    EMAIL_SUBJECT: "Env {{NAME}}",
    SES_CONFIGURATION_SET: "env",
  };
  await bulk(["--campaign", "a"], { env: { EMAIL_FROM: "" } });
  await bulk(["--campaign", "b"], { env });
  const flags = ["--from", "Flag <flag@example.com>", "--subject", "Flag", "--configuration-set", "flag"];
  await bulk([...flags, "--campaign", "c", "--region", "eu-west-1"], { env });
  await bulk(["--campaign", "d", "--from-name", "Doe, Jane"], { env });
  expect(
    server.mails.map(({ subject, body }) => [body.FromEmailAddress, subject, body.ConfigurationSetName]),
  ).toEqual([
    ["Config <config@example.com>", "News for P1", undefined],
    ["Env <env@example.com>", "Env P1", "env"],
    ["Flag <flag@example.com>", "Flag", "flag"],
    ['"Doe, Jane" <env@example.com>', "Env P1", "env"],
  ]);
  expect(server.requests[2].headers.authorization).toContain("/eu-west-1/");
});

test("the subject column comes last, and is never expanded", async () => {
  const { root, bulk } = await campaign({
    "list.csv": "email,Subject,name\na@example.com,Own {{name}},Ada\n",
  });
  expect((await bulk(["--dry-run"])).json.first.subject).toBe("News for Ada");
  writeFiles(root, { "emails/news.tsx": NEWS.replace(/.*\n/, "") });
  expect((await bulk(["--dry-run"])).json.first.subject).toBe("Own {{name}}");
  writeFiles(root, ONE);
  expect((await bulk()).json.error.message).toContain("no subject");
});

test("each mail has both parts, its own signed link and the one-click headers", async () => {
  const { server, bulk } = await campaign({ "list.csv": listOf([1, 2]) });
  await bulk(["--unsubscribe-base-url", "https://example.com/u", "--unsubscribe-secret", "flag"], {
    env: SIGNED,
  });
  expect(server.mails).toHaveLength(2);
  for (const mail of server.mails) {
    const headers = headersOf(mail);
    const link = headers["List-Unsubscribe"].slice(1, -1);
    expect(link).toMatch(/^https:\/\/example\.com\/u\?t=/);
    expect(verifyToken(new URL(link).searchParams.get("t"), ["flag"]).address).toBe(mail.to);
    expect(headers["List-Unsubscribe-Post"]).toBe("List-Unsubscribe=One-Click");
    expect(mail.html).toContain(`href="${link}"`);
    expect(mail.text).toContain(link);
  }
});

test("unsubscribe settings: both or neither, else the fixed address, else a warning", async () => {
  const { server, bulk } = await campaign(ONE);
  expect((await bulk(["--unsubscribe-secret", "s"])).json.error.message).toContain("need both");
  expect((await bulk(["--dry-run"])).json.warnings.join()).toContain("no unsubscribe link");
  await bulk([], { env: { UNSUBSCRIBE_URL: "https://example.com/leave" } });
  expect(server.mails.map(headersOf)).toEqual([{ "List-Unsubscribe": "<https://example.com/leave>" }]);
});

test("off a terminal it shows the summary and needs --yes", async () => {
  const { server, inWords, call } = await campaign({
    "list.csv": `${listOf(range(1, 1000))}P1@example.com,x\nnope,x\n`,
  });
  const { code, stdout } = await inWords([], { env: DEFAULTS });
  expect(code).toBe(2);
  for (const part of [/1,000 +to send/, /duplicate +line 1002 "P1@example.com"/, /invalid +line 1003 "nope"/])
    expect(stdout).toMatch(part);
  expect(stdout).toContain("about 2 min, at up to 8.3 a second (bound by --batch-delay-ms 1200)");
  for (const part of ["no list was checked", "News for P1", "Hi P1!"]) expect(stdout).toContain(part);
  expect((await call(["bulk", "--json", "--yes"])).json.error.questions).toMatchObject([
    { flag: "--file", choices: ["list.csv"] },
    { flag: "--template", choices: ["news"] },
  ]);
  expect(server.requests).toEqual([]);
});

test("the rate is 14 a second, or the provider's lower limit", async () => {
  const { bulk } = await campaign(ONE, startResendServer);
  const rate = async (provider) =>
    (await bulk(["--dry-run", "--provider", provider], { env: { SES_MAX_PER_SECOND: "" } })).json.estimate;
  expect(await rate("sendgrid")).toMatchObject({
    perSecond: expect.closeTo(14),
    boundBy: "--max-per-second",
  });
  expect((await rate("resend")).perSecond).toBeCloseTo(2);
});

test("--max-per-second counts retries, and batches keep their pause", async () => {
  const { server, bulk } = await campaign({ "list.csv": listOf(range(1, 6)) });
  let times = [];
  server.fault = () =>
    times.push(performance.now()) <= 4 ? sesError(429, "TooManyRequestsException", "Slow") : undefined;
  const began = performance.now();
  await bulk(["--max-per-second", "10"]);
  expect(times).toHaveLength(10);
  expect(times[9] - began).toBeGreaterThan(890);

  times = [];
  server.fault = () => void times.push(performance.now());
  await bulk(["--campaign", "b", "--batch-size", "2", "--batch-delay-ms", "200"]);
  expect(Math.min(times[2] - times[1], times[4] - times[3])).toBeGreaterThan(195);
});

test.each([
  ["no credentials", {}, [], { AWS_ACCESS_KEY_ID: "" }, "missing_credentials"],
  ["a bad number", {}, [], { BATCH_SIZE: "ten" }, "usage"],
  ["an unknown placeholder in the subject", {}, ["--subject", "{{nmae}}"], {}, "unknown_placeholder"],
  [
    "an unknown placeholder in the text",
    { "emails/news.tsx": NEWS.replace("Hi", '{"{{city}}"}') },
    [],
    {},
    "unknown_placeholder",
  ],
  [
    "a required prop with no column",
    {
      "emails/news.tsx": NEWS.replace(
        "unsubscribeUrl })",
        "unsubscribeUrl }: { name?: string; unsubscribeUrl?: string; code: string })",
      ),
    },
    [],
    {},
    "missing_props",
  ],
  [
    "a required cell that is empty in the last row",
    {
      "emails/news.tsx": NEWS.replace(
        ' = "there", unsubscribeUrl })',
        ", unsubscribeUrl }: { name: string; unsubscribeUrl?: string })",
      ),
      "list.csv": `${listOf(range(1, 2000))}z@example.com,\n`,
    },
    [],
    {},
    "missing_props",
  ],
  [
    "an unclosed quote in the last row",
    { "list.csv": `${listOf(range(1, 2000))}z@example.com,"Z\n` },
    [],
    {},
    "invalid_list",
  ],
  ["a sent log that is another file", {}, ["--sent-log-file", "list.csv"], {}, "invalid_log"],
  ["a list with no address", { "list.csv": "email,name\n" }, [], {}, "no_addresses"],
])("%s stops it before the first mail", async (_, files, flags, env, code) => {
  const { server, bulk } = await campaign({ ...ONE, ...files });
  expect((await bulk(flags, { env })).json.error.code).toBe(code);
  expect(server.requests).toEqual([]);
});

test("headers match props in any case, zeros stay, and PreviewProps give the types", async () => {
  const template = `export const subject = "Hi";
export default function Note({ firstName, zip, vip, due, email }) {
  return <p>{firstName} {zip} {vip ? "gold" : "plain"} {due + 1} {email}{" {{ZIP}}"}</p>;
}
Note.PreviewProps = { firstName: "A", zip: "1", vip: true, due: 1 };`;
  const { root, server, call } = await campaign({
    "templates/note.jsx": template,
    "people.csv": "E-mail Address,FIRST NAME,Zip,VIP,due\nAda <ada@example.com>,Ada,00123,no,41\n",
  });
  const send = () =>
    call([
      "bulk",
      "--file",
      "people.csv",
      "--template",
      "note",
      "--template-dir",
      "templates",
      "--yes",
      "--json",
    ]);
  await send();
  expect(server.mails).toMatchObject([
    { to: "ada@example.com", text: "Ada 00123 plain 42 ada@example.com 00123" },
  ]);
  writeFiles(root, { "people.csv": "email,firstName,zip,vip,due\nbob@example.com,Bob,1,no,lots\n" });
  expect((await send()).json.error).toMatchObject({
    code: "invalid_cell",
    message: expect.stringContaining("people.csv:2"),
  });
});

test("a spreadsheet's error and a guessed code page get a warning, and a wrong guess is refused", async () => {
  const list = "email,name\na@example.com,Zoë\nb@example.com,#N/A\n";
  const { root, bulk } = await campaign({ "list.csv": iconv.encode(list, "windows-1252") });
  expect((await bulk(["--dry-run"])).json.warnings.join()).toMatch(
    /Windows-1252.*Zoë.*list\.csv:3 has #N\/A/,
  );
  writeFiles(root, { "list.csv": iconv.encode(list.replace("Zoë", "Иван"), "windows-1251") });
  expect((await bulk()).json.error.code).toBe("bad_encoding");
  expect((await bulk(["--dry-run", "--encoding", "windows-1251"])).json.first.subject).toBe("News for Иван");
});
