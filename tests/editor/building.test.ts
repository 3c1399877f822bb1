import { expect, test } from "vitest";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { startEngine } from "./engine.js";
import { FORTY_STEPS } from "./flows.js";
import {
  button,
  card,
  cardIds,
  eventually,
  field,
  hostWith,
  mailShows,
  ONBOARDING,
  save,
  savedConfig,
  startPreview,
} from "./support.js";

const open = sharedBrowser();
const DAY = 86_400_000;

async function addAt(page, where, kind) {
  await button(page, `Add a step ${where}`).click();
  await page.getByRole("menuitem", { name: kind }).click();
}

test("a branching sequence is built from nothing, saved, and run by the engine", async () => {
  const root = hostWith([]);
  const page = await open((await startPreview(root)).url);
  await button(page, "Create an automation").click();
  await page.keyboard.type("Trial");
  await page.keyboard.press("Enter");
  await field(page, "Event").fill("trial.started");
  expect(await seriousFindings(page)).toEqual([]);

  await button(page, "Add the first mail").click();
  await field(page, "Subject").fill("Hi {{name}}");
  await mailShows(page, "Welcome, Ada");
  await button(page, "Delay").click();
  await field(page, "Wait for").fill("soon");
  await card(page, "delay")
    .getByText(/number/)
    .waitFor();
  await field(page, "Wait for").fill("2");
  await button(page, "Condition").click();
  await card(page, "condition").getByText("Fill in the field").waitFor();
  await page.keyboard.press("Control+s");
  await page.getByText("Not saved: 1 problem to fix first.").waitFor();
  await field(page, "Field").fill("plan");
  await field(page, "Value").fill("pro");
  await addAt(page, "under Yes of condition", "Send");
  await field(page, "Subject").fill("Thanks for paying");
  await addAt(page, "under No of condition", "Send");
  await field(page, "Template").selectOption("follow-up");
  expect(await card(page, "send-3").innerText()).toMatch(/follow-up\s+Day 2/);
  const [yes, no] = [await card(page, "send-2").boundingBox(), await card(page, "send-3").boundingBox()];
  expect([no.y - yes.y, no.x > yes.x + yes.width]).toEqual([0, true]);
  await save(page);

  const clock = { now: Date.now() };
  const engine = await startEngine(root, clock);
  await engine.trigger("trial.started", { to: "ada@example.com", data: { name: "Ada", plan: "pro" } });
  await engine.trigger("trial.started", { to: "bob@example.com", data: { name: "Bob", plan: "free" } });
  expect(engine.sent).toEqual(["ada@example.com: Hi Ada", "bob@example.com: Hi Bob"]);
  await card(page, "send").getByText("2 sent").waitFor();
  await card(page, "delay").getByText("2 waiting").waitFor();
  clock.now += 2 * DAY;
  await engine.tick();
  expect(engine.sent.slice(2).sort()).toEqual([
    "ada@example.com: Thanks for paying",
    "bob@example.com: How is it going?",
  ]);

  await page.getByRole("link", { name: "Inbox 4" }).click();
  await page.getByRole("link", { name: /How is it going/ }).click();
  await mailShows(page, "Still there, Bob?");
  expect(await seriousFindings(page)).toEqual([]);

  await page.getByRole("link", { name: "Trial" }).click();
  await button(page, "Simulate").click();
  await field(page, "Timeline").getByText("Thanks for paying").waitFor();
  await field(page, "plan").fill("free");
  await field(page, "Timeline").getByText("How is it going?").waitFor();
  expect(await card(page, "send-2").getAttribute("data-light")).toBe("unlit");
});

test("steps are moved, deleted and brought back, by mouse and by keys; automations are managed", async () => {
  const root = hostWith([ONBOARDING]);
  const page = await open((await startPreview(root)).url);
  const order = () => eventually(() => cardIds(page));
  await card(page, "hello").hover();
  await page.mouse.down();
  const { x, y } = await button(page, "Add a step after pause").boundingBox();
  await page.mouse.move(x + 12, y + 12, { steps: 8 });
  await page.mouse.up();
  await order().toEqual(["pause", "hello", "active", "nudge"]);
  await page.keyboard.press("Alt+ArrowUp");
  await order().toEqual(["hello", "pause", "active", "nudge"]);
  for (const key of ["ArrowDown", "ArrowDown", "Delete"]) await page.keyboard.press(key);
  await order().toEqual(["hello", "pause"]);
  await page.keyboard.press("Control+z");
  await order().toEqual(["hello", "pause", "active", "nudge"]);
  await page.keyboard.press("Control+Shift+z");
  await page.keyboard.press("5");
  await order().toEqual(["hello", "pause", "split"]);

  const choose = async (name, action) => {
    await button(page, `Actions for ${name}`).click();
    await page.getByRole("menuitem", { name: action }).click();
  };
  await choose("Onboarding", "Duplicate");
  await choose("Onboarding copy", "Rename");
  await page.keyboard.type("Digest");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: /user.signup happens/ }).click();
  await field(page, "A schedule").check();
  await field(page, "Cron").fill("30 8 1 1 *");
  await page
    .getByRole("region", { name: "Trigger" })
    .getByText(/At 08:30, on day 1 .* January/)
    .waitFor();
  expect(await field(page, "Next times").innerText()).toMatch(/^(.* 1 Jan \d{4}, 08:30\n?){3}$/);
  await choose("Onboarding", "Switch off");
  await save(page);
  expect(savedConfig(root).automations).toMatchObject([
    { id: "onboarding", enabled: false, steps: [{ id: "hello" }, { id: "pause" }, { id: "split" }] },
    { name: "Digest", enabled: false, trigger: { type: "schedule", cron: "30 8 1 1 *" } },
  ]);
  await choose("Onboarding", "Delete");
  await save(page);
  expect(savedConfig(root).automations.map(({ name }) => name)).toEqual(["Digest"]);
});

test("a simulation lights its path and dates its mails, and gives marketing mail its link", async () => {
  const needsLink = `export const subject = "Still there?";
    export default function Mail({ unsubscribeUrl }: { unsubscribeUrl: string }) {
      return <a href={unsubscribeUrl}>Unsubscribe</a>;
    }`;
  const root = hostWith([ONBOARDING], { "emails/follow-up.tsx": needsLink });
  const page = await open((await startPreview(root)).url);
  await mailShows(page, "Welcome, Ada");
  await button(page, "Simulate").click();
  await field(page, "Starts").fill("2030-01-07T09:00");
  const timeline = () => eventually(() => field(page, "Timeline").innerText());
  await timeline().toMatch(/Hello, Ada.*Mon 7 Jan, 09:00.*Timed out.*Still there\?.*Thu 10 Jan, 09:00/s);
  await timeline().not.toContain("would fail");
  expect(await card(page, "nudge").getAttribute("data-light")).toBe("lit");

  await button(page, "Add an event").click();
  await field(page, "After").fill("50");
  await timeline().toMatch(/Event arrived\s+Wed 9 Jan, 11:00/);
  await page.getByText("They would get 1 mail").waitFor();
  expect(await card(page, "nudge").getAttribute("data-light")).toBe("unlit");
  expect(await seriousFindings(page)).toEqual([]);
});

test("forty steps have no serious axe finding, in light or in dark", async () => {
  const page = await open((await startPreview(hostWith([FORTY_STEPS]))).url);
  await mailShows(page, "Welcome, Ada");
  await eventually(() => cardIds(page)).toHaveLength(40);
  expect(await seriousFindings(page)).toEqual([]);
  await field(page, "Dark").check();
  await button(page, "Settings").click();
  await page.getByRole("switch", { name: "Send window" }).click();
  expect(await seriousFindings(page)).toEqual([]);
});
