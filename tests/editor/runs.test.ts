import { expect, onTestFinished, test } from "vitest";
import { readConfig } from "../../core/host/config/read.js";
import { openHostStore } from "../../core/host/store.js";
import { createQueueEmail } from "../../scaffolds/runtime/engine/queue-email.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { createOutbox } from "../../scaffolds/runtime/mail/outbox.js";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { startEngine } from "./engine.js";
import {
  card,
  eventually,
  field,
  hostWith,
  mailShows,
  ONBOARDING,
  startPreview,
  template,
} from "./support.js";

const open = sharedBrowser();
const DAY = 86_400_000;

test("the Inbox, the counts and a recipient follow the engine as it runs", async () => {
  const preheader = '<div style={{ display: "none" }}>Tips & tricks</div>';
  const root = hostWith([ONBOARDING], {
    "emails/welcome.tsx": template("Welcome", `${preheader}<h1>Welcome, {name}</h1>`),
    "emails/follow-up.tsx": template("Still there?", "{name.trim()}"),
  });
  const { url } = await startPreview(root);
  const page = await open(`${url}/recipients`);
  await page.getByText("No runs yet").waitFor();
  await page.getByRole("link", { name: "Inbox" }).click();
  await page.getByText("No mail yet").waitFor();

  const clock = { now: Date.now() };
  const engine = await startEngine(root, clock);
  onTestFinished(() => engine.close());
  await engine.trigger("user.signup", { to: "ada@example.com", data: { name: "Ada", token: "hush" } });
  await mailShows(page, "Welcome, Ada");
  expect(await field(page, "Mails").innerText()).toMatch(/ada@example.com.*Hello, Ada\s+Tips & tricks$/s);

  // The second mail can't render a name that is a number. Its run is held for a day, and then fails.
  await engine.trigger("user.signup", { to: "bob@example.com", data: { name: 7 } });
  for (const days of [2, 1, 1]) {
    clock.now += days * DAY;
    await engine.tick();
  }
  await engine.trigger("user.signup", { to: "cy@example.com", data: { name: "Cy" } });
  await engine.suppress("bob@example.com", { reason: "bounced" });
  await page.getByRole("link", { name: "Onboarding" }).click();
  const counts = (id) => card(page, id).locator("[data-count]").allInnerTexts();
  await eventually(() => Promise.all(ONBOARDING.steps.map(({ id }) => counts(id)))).toEqual([
    ["3 sent"],
    ["1 waiting"],
    [],
    ["1 sent", "1 failed"],
  ]);

  await page.getByRole("link", { name: "Recipients" }).click();
  await field(page, "Email address").fill("Bob@example.com");
  await page.getByText("Suppressed: bounced").waitFor();
  expect(await page.getByRole("article").innerText()).toMatch(/hello: sent.*nudge: failed.*trim/s);
  expect(await seriousFindings(page)).toEqual([]);
  await field(page, "Email address").fill("nobody@example.com");
  await page.getByText("No runs for this address").waitFor();
  const ada = await (await fetch(`${url}/api/recipient?to=ada@example.com`)).text();
  expect([ada.includes("completed"), ada.includes("hush")]).toEqual([true, false]);
});

test("a recipient's queued mail shows by its template, expired or dropped, and without its body", async () => {
  const root = hostWith([ONBOARDING]);
  const store = await openHostStore(root, {}, { create: true });
  onTestFinished(() => store.close());
  const mailer = createMailer({
    config: () => readConfig(root).config,
    templates: { reset: { required: [], module: { subject: "Reset", default: () => "hush" } } },
    adapter: createOutbox(root, () => {}),
    env: {},
  });
  const queueEmail = createQueueEmail({ mailer, store, onEvent() {} });
  const mail = { to: "ada@example.com", template: "reset" };
  const { sends } = await store.getRun((await queueEmail(mail)).id);
  await store.noteDelivery({
    id: "e",
    type: "failed",
    to: mail.to,
    at: 0,
    sendId: sends[0].id,
    reason: "a virus",
  });
  await queueEmail({ ...mail, sendAt: "2020-01-01", expiresIn: "1m" });
  await queueEmail({ ...mail, sendAt: Date.now() + DAY });

  const { url } = await startPreview(root);
  const page = await open(`${url}/recipients`);
  await field(page, "Email address").fill(mail.to);
  await eventually(async () => (await page.getByRole("article").allInnerTexts()).sort()).toEqual([
    expect.stringMatching(/^Queued mail: reset\s+completed.*send: failed.*a virus/s),
    expect.stringMatching(/^Queued mail: reset\s+expired/),
    expect.stringMatching(/^Queued mail: reset\s+waiting\s+Continues/),
  ]);
  expect(await (await fetch(`${url}/api/recipient?to=${mail.to}`)).text()).not.toMatch(/hush|\$erased/);
});

test("a database that can't be read is explained, and the flow still shows", async () => {
  const root = hostWith([ONBOARDING], { ".email/state.db": "not a database ".repeat(100) });
  const page = await open((await startPreview(root)).url);
  await card(page, "hello").waitFor();
  await page.getByRole("link", { name: "Recipients" }).click();
  await page.getByText("The run database can’t be read").waitFor();
});
