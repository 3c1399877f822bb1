import { execFileSync, spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { packageRoot } from "../core/package-root.js";
import { initialisedHost, read, snapshot, tempDir } from "./support/cli.js";

/** The CLI in a real terminal. */
function terminal(root, ...args) {
  const socket = ["-u", "-f", "/dev/null", "-S", join(tempDir(), "tmux")];
  const tmux = (...words) => execFileSync("tmux", [...socket, ...words], { encoding: "utf8" });
  const command = [
    process.execPath,
    createRequire(import.meta.url).resolve("tsx/cli"),
    join(packageRoot, "skill/cli.ts"),
    ...args,
  ];
  tmux(
    "new-session",
    "-d",
    "-x",
    "160",
    "-y",
    "200",
    "-c",
    root,
    "sh",
    "-c",
    '"$@"; echo "exit $?"; cat',
    "sh",
    ...command,
  );
  onTestFinished(() => spawnSync("tmux", [...socket, "kill-server"]));
  const screen = () => tmux("capture-pane", "-p", "-J");
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
  const sees = (text) => until(() => expect(screen()).toContain(text));
  // An open question starts with "?", and an answered one with a tick.
  const open = () => screen().split(/^\? /m).slice(1).join("");
  const asked = (prompt) => until(() => expect(open(), screen()).toContain(prompt));
  const press = (...keys) => tmux("send-keys", ...keys);
  const answered = () => screen().split("✔").length;

  async function submit() {
    const before = answered();
    press("Enter");
    await until(() => expect(answered(), screen()).toBeGreaterThan(before));
  }
  async function write(prompt, text) {
    await asked(prompt);
    if (text) press("-l", "--", text);
    await asked(text);
  }
  return {
    ...{ sees, asked, press, screen },
    async type(prompt, text = "") {
      await write(prompt, text);
      await submit();
    },
    async refused(prompt, text, error) {
      await write(prompt, text);
      press("Enter");
      await sees(error);
      press(...[...text].map(() => "BSpace"));
      await until(() => expect(open()).not.toContain(error));
    },
    async pick(prompt, choice) {
      await asked(prompt);
      await asked("navigate");
      const lines = open().split("\n").slice(1);
      const place = lines.findIndex((line) => `${line.slice(2)} `.startsWith(`${choice} `));
      expect(place, screen()).toBeGreaterThanOrEqual(0);
      if (place > 0) press(...Array(place).fill("Down"));
      await asked(`❯ ${choice}`);
      await submit();
    },
  };
}

const configOf = (root) => JSON.parse(read(root, "automations.config.json"));

test("the trial sequence, with a slip on the way", async () => {
  const root = await initialisedHost();
  const { type, pick, refused, sees } = terminal(root, "automation");
  await type("called?", "Trial expiry");
  await pick("What starts it?", "event");
  await type("Which event?", "trial.expiring");
  await pick("Step 1", "send");
  await pick("Which template?", "welcome");
  await type("Subject?");
  await pick("Step 2", "delay");
  await refused("how long?", "-1h", "A duration is a number");
  await type("how long?", "2 days");
  await pick("Step 3", "condition");
  await type("Which field?", "user.hasConverted");
  await pick("user.hasConverted …", "equals");
  await type("what?", "false");
  await pick("Yes › Step 1", "send");
  await pick("Which template?", "(a new one)");
  await refused("name?", "../x", "outside the templates folder");
  await type("name?", "last-chance");
  await type("Subject?", "Last day, {{name}}");
  await pick("Yes › Step 2", "done");
  await pick("No › Step 1", "done");
  await pick("Step 4", "done");
  await pick("other setting?", "done");
  await sees('│  └─ Send last-chance: "Last day, {{name}}"');
  await type("Save it, with a placeholder for last-chance?");
  await sees("exit 0");

  expect(configOf(root).automations).toEqual([
    {
      id: "trial-expiry",
      name: "Trial expiry",
      trigger: { type: "event", event: "trial.expiring" },
      steps: [
        { id: "welcome", type: "send", template: "welcome" },
        { id: "wait-2d", type: "delay", duration: "2d" },
        {
          id: "if-user-hasconverted",
          type: "condition",
          field: "user.hasConverted",
          operator: "equals",
          value: false,
          thenSteps: ["last-chance"],
          elseSteps: [],
        },
        { id: "last-chance", type: "send", template: "last-chance", subject: "Last day, {{name}}" },
      ],
    },
  ]);
  expect(read(root, "emails/last-chance.tsx")).toContain("placeholder = true");
});

test("nested branches, undo and every further field", async () => {
  const root = await initialisedHost();
  const { type, pick, refused, sees } = terminal(root, "automation");
  await type("called?", "Weekly");
  await pick("What starts it?", "schedule");
  await refused("When?", "weekly", "Not a cron expression");
  await type("When?", "0 8 * * 2");
  await refused("time zone?", "Berlin", 'Did you mean "Europe/Berlin"?');
  await type("time zone?", "Europe/Berlin");
  await type("To whom?", "a@example.com, b@example.com");
  await pick("Step 1", "delay");
  await type("how long?");
  await pick("Step 2", "undo");
  await pick("Step 1", "split");
  await type("share?", "80/20");
  await pick("A (80%) › Step 1", "wait");
  await type("which event?", "login");
  await type("at most?");
  await pick("Event arrived › Step 1", "done");
  await pick("Timed out › Step 1", "until");
  await type("holds the time?", "trial.endsAt");
  await type("Any offset?", "-2d");
  await pick("Timed out › Step 2", "done");
  await pick("A (80%) › Step 2", "done");
  await pick("B (20%) › Step 1", "done");
  await pick("Step 2", "done");
  await pick("other setting?", "exitOn");
  await type("end it?", "paid, left");
  await pick("other setting?", "kind");
  await pick("Which kind", "marketing");
  await type("topic", "tips");
  await pick("other setting?", "reentry");
  await pick("start again?", "never");
  await type("which field?", "order.id");
  await pick("other setting?", "sendWindow");
  await type("days?", "Saturday sun");
  await type("From?");
  await type("To?", "12:00");
  await type("time zone?", "user.zone");
  await type("missing?");
  await pick("other setting?", "frequencyCap");
  await type("how many");
  await type("Within");
  await pick("other setting?", "enabled");
  await type("on now?");
  await pick("other setting?", "done");
  await type("Save it?");
  await sees("exit 0");

  const { frequencyCap, automations } = configOf(root);
  expect(frequencyCap).toEqual({ max: 3, per: "1w" });
  expect(automations).toEqual([
    {
      id: "weekly",
      name: "Weekly",
      trigger: {
        type: "schedule",
        cron: "0 8 * * 2",
        timezone: "Europe/Berlin",
        to: ["a@example.com", "b@example.com"],
      },
      ...{
        exitOn: ["paid", "left"],
        kind: "marketing",
        topic: "tips",
        reentry: "never",
        key: "order.id",
        enabled: false,
      },
      sendWindow: {
        days: ["sat", "sun"],
        from: "09:00",
        to: "12:00",
        timezone: "UTC",
        timezoneField: "user.zone",
      },
      steps: [
        {
          id: "split",
          type: "split",
          branches: [
            { weight: 80, steps: ["wait-for-login"] },
            { weight: 20, steps: [] },
          ],
        },
        {
          id: "wait-for-login",
          type: "wait",
          event: "login",
          timeout: "3d",
          thenSteps: [],
          elseSteps: ["until-trial-endsat"],
        },
        { id: "until-trial-endsat", type: "delay", until: "trial.endsAt", offset: "-2d" },
      ],
    },
  ]);
});

test("a ready-made sequence can be declined, and Ctrl-C writes nothing", async () => {
  const root = await initialisedHost();
  const before = snapshot(root);
  const { type, asked, press, sees } = terminal(root, "set up an abandoned cart drip");
  await sees("On cart.updated");
  await type("ready-made sequence?", "no");
  await type("called?", "Mine");
  await asked("What starts it?");
  press("C-c");
  await sees("exit 130");
  expect(snapshot(root)).toEqual(before);
});
