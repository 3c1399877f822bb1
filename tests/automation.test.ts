import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PRESET_NAMES, PRESETS, presetIn } from "../actions/automation/presets.js";
import { listTemplates } from "../core/templates/list.js";
import { loadTemplate } from "../core/templates/load.js";
import { cli, initialisedHost, read, snapshot, TYPESCRIPT_APP, tempDir, writeFiles } from "./support/cli.js";

const CONFIG = "automations.config.json";
const AT = "2030-01-07T09:00:00.000Z";
const TRIAL = {
  ...PRESETS["trial-expiry"].automation,
  id: "trial",
  steps: PRESETS["trial-expiry"].automation.steps
    .with(0, { id: "reminder", type: "send", template: "welcome" })
    .with(3, { id: "last-chance", type: "send", template: "follow-up", subject: "Last day, {{name}}" }),
};

const run = (root, ...args) => cli(root, ["automation", ...args, "--json"]);
const add = (root, automation, ...flags) =>
  cli(root, ["automation", "add", "--file", "-", "--json", ...flags], { input: JSON.stringify(automation) });
const sending = (template) => ({ ...TRIAL, steps: [{ id: "one", type: "send", template }] });

test("add, again, replace, list and remove", async () => {
  const root = await initialisedHost({ "trial.json": TRIAL });
  const before = snapshot(root);
  expect((await run(root, "add", "--file", "trial.json")).json).toMatchObject({ ok: true, id: "trial" });
  expect((await add(root, TRIAL)).json.changes).toEqual([]);
  const renamed = { ...TRIAL, name: "Renamed" };
  expect((await add(root, renamed)).json.error).toMatchObject({
    code: "duplicate_automation",
    hint: expect.stringContaining("--replace"),
  });
  await add(root, renamed, "--replace");
  expect((await run(root, "list")).json.automations).toEqual([renamed]);
  expect((await run(root, "remove", "trail")).json.error.hint).toContain('Did you mean "trial"?');
  await run(root, "remove", "trial");
  expect(snapshot(root)).toEqual(before);
});

test("a config saved by Windows is written back in its own style", async () => {
  const root = await initialisedHost();
  writeFiles(root, { [CONFIG]: `\uFEFF${read(root, CONFIG).replaceAll("\n", "\r\n")}` });
  await add(root, TRIAL);
  expect(read(root, CONFIG)).toMatch(/^\uFEFF\{\r\n/);
  expect(read(root, CONFIG)).not.toMatch(/[^\r]\n/);
  expect((await run(root, "show", "trial")).json.automation).toEqual(TRIAL);
});

test("bad input leaves the host as it was", async () => {
  const root = await initialisedHost({ "broken.json": '{\n"id": }' });
  const before = snapshot(root);
  const replies = [
    [
      await add(root, { ...TRIAL, steps: [{ id: "a", type: "delay", duration: "2 days" }] }),
      1,
      "steps[0].duration",
    ],
    [await add(root, [TRIAL]), 1, "a list"],
    [await add(root, { automations: [TRIAL] }), 1, "a whole config"],
    [await add(root, sending("../x"), "--yes"), 1, "outside the templates folder"],
    [await add(root, sending("welcome.tsx"), "--yes"), 1, 'Write it as "welcome"'],
    [await add(root, sending("welcom")), 2, 'Did you mean "welcome"?'],
    [await run(root, "add", "--file", "broken.json"), 1, "line 2, column 7"],
    [await run(root, "add", "--file", "none.json"), 1, "no file none.json"],
    [await run(root, "add", "--file", "-", "--preset", "win-back"), 2, "can't go together"],
    [await run(root, "--file", "-", "--preset", "win-back"), 2, "can't go together"],
  ];
  for (const [{ code, json }, exit, message] of replies) {
    expect([code, `${json.error.message} ${json.error.hint}`]).toEqual([
      exit,
      expect.stringContaining(message),
    ]);
  }
  expect((await add(root, sending("new"), "--yes", "--dry-run")).code).toBe(0);
  expect(snapshot(root)).toEqual(before);
  expect((await add(tempDir(TYPESCRIPT_APP), TRIAL)).json.error.code).toBe("no_config");
});

test("--yes takes the offer of a placeholder", async () => {
  const root = await initialisedHost();
  expect((await add(root, sending("billing/overdue"), "--yes")).json.placeholders).toEqual([
    "billing/overdue",
  ]);
  expect(read(root, "emails/billing/overdue.tsx")).toContain("placeholder = true");
  expect((await run(root, "simulate", "trial")).json.warnings).toEqual([
    expect.stringContaining("is a placeholder"),
  ]);
});

test("off a terminal, the wizard points to what works there", async () => {
  const { code, json } = await run(await initialisedHost());
  expect(code).toBe(2);
  expect(json.error).toMatchObject({
    code: "needs_input",
    hint: expect.stringContaining("automation add --file"),
    questions: [{ flag: "--file" }, { flag: "--preset", choices: PRESET_NAMES }],
  });
});

test("show draws every field", async () => {
  const root = await initialisedHost();
  await add(root, {
    id: "all",
    name: "Every\u001b[2Jthing",
    enabled: false,
    kind: "marketing",
    topic: "tips",
    trigger: { type: "schedule", cron: "0 9 * * 1", to: "team@example.com" },
    exitOn: ["paid"],
    reentry: "never",
    key: "order.id",
    sendWindow: { days: ["mon"], from: "09:00", timezoneField: "user.zone" },
    steps: [
      { id: "end", type: "delay", until: "trial.endsAt", offset: "-3d" },
      {
        id: "ab",
        type: "split",
        branches: [
          { weight: 3, steps: ["seen"] },
          { weight: 1, steps: ["seen"] },
        ],
      },
      { id: "seen", type: "wait", event: "login", timeout: "1d", elseSteps: ["hi"] },
      { id: "hi", type: "send", template: "welcome", subject: "Hi" },
    ],
  });
  expect((await cli(root, ["automation", "show", "all"])).stdout).toBe(`Every\\u001b[2Jthing  [all]
Switched off
Kind: marketing
Topic: tips
Ends on: paid
Re-entry: never
One run for each: order.id
Sends: mon, 09:00 to 24:00 in user.zone, or else UTC

On the schedule 0 9 * * 1 (UTC), to team@example.com
├─ Wait until 3 days before trial.endsAt  [end]
└─ A/B test  [ab]
   ├─ A (75%)
   │  └─ Wait up to 1 day for login  [seen]
   │     ├─ Event arrived: nothing
   │     └─ Timed out
   │        └─ Send welcome: "Hi"  [hi]
   └─ B (25%)
      └─ Wait up to 1 day for login  [seen] as above
`);
});

describe("simulate", () => {
  const data = JSON.stringify({ name: "O'Neil & Co", user: { hasConverted: false } });

  test("gives each step's time, and each send's subject", async () => {
    const root = await initialisedHost();
    await add(root, TRIAL);
    const later = "2030-01-09T09:00:00.000Z";
    expect((await run(root, "simulate", "trial", "--data", data, "--at", AT)).json).toMatchObject({
      outcome: "completed",
      timeline: [
        { at: AT, stepId: "reminder", type: "send", template: "welcome", subject: "Welcome to Acme" },
        { at: AT, stepId: "pause", type: "delay" },
        { at: later, stepId: "still-on-trial", type: "condition" },
        {
          at: later,
          stepId: "last-chance",
          type: "send",
          template: "follow-up",
          subject: "Last day, O'Neil & Co",
        },
      ],
    });
    const events = JSON.stringify([{ after: "1d", data: { user: { hasConverted: true } } }]);
    const { timeline } = (await run(root, "simulate", "trial", "--data", data, "--events", events)).json;
    expect(timeline.map(({ stepId }) => stepId)).toEqual(["reminder", "pause", "still-on-trial"]);
  });

  test("says in words why each branch was taken", async () => {
    const root = await initialisedHost();
    await add(root, TRIAL);
    const { stdout } = await cli(root, ["automation", "simulate", "trial", "--data", data, "--at", AT]);
    expect(stdout).toContain("Wait for 2 days, until 2030-01-09T09:00:00.000Z");
    expect(stdout).toContain("Yes: user.hasConverted is false");
  });

  test("a broken or missing template is a warning", async () => {
    const root = await initialisedHost();
    await add(root, TRIAL);
    writeFiles(root, { "emails/welcome.tsx": "export default function Broken( {" });
    rmSync(join(root, "emails/follow-up.tsx"));
    const { json } = await run(root, "simulate", "trial", "--data", data);
    expect(json.timeline).toHaveLength(4);
    expect(json.warnings).toEqual([
      expect.stringContaining("welcome.tsx"),
      expect.stringContaining('no template "follow-up"'),
    ]);
  });

  test.each([
    ["--data", "[1]", "JSON object"],
    ["--data", "{name:1}", "line 1"],
    ["--at", "01/02/2030", "--at"],
    ["--events", '[{"after":"30 minutes"}]', "--events[0].after"],
    ["--events", '[{"after":"1h","name":"paid"}]', '"name"'],
    ["--to", "ada", "--to"],
  ])("refuses %s %s", async (flag, value, message) => {
    const { code, json } = await run(tempDir(), "simulate", "trial", flag, value);
    expect([code, json.error.message]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe("ready-made sequences", () => {
  test.each(PRESET_NAMES)("%s brings templates that render from its sample data", async (name) => {
    const root = await initialisedHost();
    expect((await run(root, "add", "--preset", name)).json.placeholders).toEqual([]);
    const data = JSON.stringify(PRESETS[name].sampleData);
    const { timeline, warnings } = (await run(root, "simulate", name, "--data", data)).json;
    const sends = timeline.filter(({ type }) => type === "send");
    expect(warnings).toBeUndefined();
    expect(sends).toHaveLength(PRESETS[name].automation.steps.filter(({ type }) => type === "send").length);
    for (const template of listTemplates(join(root, "emails")).filter((file) =>
      sends.some((send) => send.template === file.name),
    )) {
      const { text } = await (await loadTemplate(template, { required: [] })).render({
        ...JSON.parse(data),
        unsubscribeUrl: "https://example.com/u",
      });
      expect(text).toMatch(/Hi Ada,.*https:\/\/example\.com\/u/s);
    }
    expect((await run(root, "add", "--preset", name)).json.changes).toEqual([]);
  });

  test("a template of the user's stays, and a missing prop is named", async () => {
    const own = "export default function Cart() { return <p>Mine</p>; }\n";
    const root = await initialisedHost({ "emails/cart-reminder.tsx": own });
    expect((await cli(root, ["set up an abandoned cart drip", "--json"])).json.preset).toBe("abandoned-cart");
    expect(read(root, "emails/cart-reminder.tsx")).toBe(own);
    const { warnings } = (await run(root, "simulate", "abandoned-cart", "--data", '{"cart":{"paid":false}}'))
      .json;
    expect(warnings).toEqual([
      expect.stringContaining("reminder has no subject"),
      expect.stringContaining("needs cartUrl"),
    ]);
  });

  test.each([
    ["create an onboarding flow", "onboarding"],
    ["a sequence for when the trial expires", "trial-expiry"],
    ["re-engagement campaign", "win-back"],
    ["an onboarding drip: welcome, then tips after 3 days", undefined],
    ["delete the onboarding flow", undefined],
    ["onboarding and win-back sequences", undefined],
    ["a drip campaign", undefined],
  ])("%j asks for %s", (words, preset) => {
    expect(presetIn(words)).toBe(preset);
  });
});

test("a schedule is simulated from its next time", async () => {
  const root = await initialisedHost();
  const trigger = { type: "schedule", cron: "0 9 * * 1", timezone: "Europe/Berlin" };
  const input = JSON.stringify({ id: "a", trigger, steps: [{ id: "b", type: "send", template: "welcome" }] });
  await cli(root, ["automation", "add", "--file", "-", "--no-install"], { input });
  const { json } = await cli(root, ["automation", "simulate", "a", "--json"], {
    now: () => Date.UTC(2030, 0, 2),
  });
  expect(json.timeline[0].at).toBe("2030-01-07T08:00:00.000Z");
});

test("a preset warns where the host's own template of that name doesn't fit it", async () => {
  const add = async (files) =>
    (
      await cli(await initialisedHost(files), [
        "automation",
        "add",
        "--preset",
        "onboarding",
        "--json",
        "--no-install",
      ])
    ).json;
  expect(await add({})).not.toHaveProperty("warnings");
  const own = "export default ({ receiver }: { receiver: string }) => <p>{receiver}</p>;";
  expect((await add({ "emails/welcome.tsx": own })).warnings).toEqual([
    expect.stringContaining("welcome needs receiver"),
    expect.stringContaining("has no subject"),
  ]);
});
