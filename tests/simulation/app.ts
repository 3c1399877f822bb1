import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import type { Config } from "../../scaffolds/runtime/config/schema.js";
import type { Hooks } from "../../scaffolds/runtime/engine/hooks.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { SECOND, START } from "./scheduler.js";
import type { World } from "./world.js";

// The app under test: its automations, releases, hooks and templates.

/** In all data and in every body. */
export const SECRET = "s3cret";
export const WAIT_MS = 40 * SECOND;
export const DUE_TIMES = [START + 10 * SECOND, START + 50 * SECOND];

export const peopleOf = ({ setup }: World): string[] =>
  ["ada", "bo", "cy", "di", "ed", "flo", "gus"].slice(0, setup.people).map((name) => `${name}@example.com`);
export const tagOf = (to: string): string => to.split(" ")[0] ?? "";
export const mailName = (to: string, subject: string): string => `${tagOf(to)} ${subject}`;
export const digestTag = (due: number, address: string): string => `d${(due - START) / SECOND}${address[0]}`;

/** Two steps with one subject are the two arms of a branch, and count as one mail. */
const send = (id: string, subject = id) => ({ id, type: "send", template: "note", subject });
const delay = (id: string, duration: string) => ({ id, type: "delay", duration });
const on = (event: string) => ({ type: "event", event });
const arms = { thenSteps: ["yes"], elseSteps: ["no"] };

const welcome = {
  id: "welcome",
  trigger: on("signup"),
  topic: "tips",
  exitOn: ["leave"],
  reentry: "always",
  steps: [
    send("hello"),
    delay("pause", "8s"),
    { id: "if", type: "condition", field: "active", operator: "equals", value: true, ...arms },
    send("yes", "tip"),
    send("no", "tip"),
  ],
};

const order = {
  id: "order",
  kind: "transactional",
  trigger: on("order"),
  exitOn: ["leave"],
  steps: [
    { id: "wait", type: "wait", event: "pay", timeout: `${WAIT_MS / SECOND}s`, ...arms },
    send("yes", "outcome"),
    send("no", "outcome"),
    send("survey"),
  ],
};

/** Only events end these runs, so a small model can tell what each order of events does to them. */
export const PLANS = { basic: "pro", pro: "basic" };
const plans = Object.entries(PLANS).map(([id, other]) => ({
  id,
  trigger: on(id),
  exitOn: [other, "leave"],
  steps: [delay("hold", "3000d"), send("never")],
}));

const digest = {
  id: "digest",
  trigger: { type: "schedule", cron: "10,50 0 12 7 1 *" },
  reentry: "always",
  steps: [send("digest")],
};

const RELEASES = {
  first: [welcome, order],
  "new steps": [
    { ...welcome, steps: [send("intro"), send("hello"), delay("pause", "3s"), send("bye")] },
    order,
  ],
  "welcome off": [{ ...welcome, enabled: false }, order],
  "welcome removed": [order],
  "no template": [welcome, order],
  "broken template": [welcome, order],
  "no unsubscribe secret": [welcome, order],
};
export type Release = keyof typeof RELEASES;
export const RELEASE_NAMES = Object.keys(RELEASES) as Release[];

export type Registry = Record<string, { module: { default(): Promise<string> }; required: string[] }>;

const configs = new Map<string, Config>();

function configOf({ setup: { schedule, cap } }: World, release: Release): Config {
  const key = [release, schedule, cap].join();
  const config =
    configs.get(key) ??
    parseConfig({
      provider: { adapter: "resend", from: "Acme <hello@example.com>" },
      frequencyCap: cap ? { max: 2, per: "30s" } : undefined,
      automations: [...RELEASES[release], ...plans, ...(schedule ? [digest] : [])],
    });
  configs.set(key, config);
  return config;
}

async function misbehave(world: World, what: string): Promise<void> {
  if (world.fault(`${what} throws`, 0.06)) throw new Error(`${what} threw`);
  if (world.fault(`${what} hangs`, 0.03)) await new Promise(() => {});
  const slow = world.fault(`${what} is slow`, 0.1);
  await world.scheduler.sleep(world.random.int(0, slow ? 9000 : 20));
}

export function appOf(
  world: World,
  release: Release,
): { config: Config; env: Env; templates: Registry; hooks: Hooks } {
  const { random } = world;
  const givesCursors = random.chance(0.5);

  /** No two renders are alike, as after a change of template or data. */
  async function note(): Promise<string> {
    if (release === "broken template") throw new Error("it is broken");
    await misbehave(world, "template");
    return `${SECRET} ${random.next()}`;
  }

  return {
    config: configOf(world, release),
    env: {
      NODE_ENV: "production",
      UNSUBSCRIBE_BASE_URL: "https://app.example.com/unsubscribe",
      UNSUBSCRIBE_SECRET: release === "no unsubscribe secret" ? undefined : "dummy-unsubscribe-secret",
    },
    templates: release === "no template" ? {} : { note: { module: { default: note }, required: [] } },
    hooks: {
      async loadData() {
        await misbehave(world, "loadData");
        return { active: random.chance(0.5) };
      },
      async *audience({ at, after = "" }) {
        for (const address of peopleOf(world).filter((each) => each > after)) {
          await misbehave(world, "audience");
          const to = `${digestTag(at.getTime(), address)} <${address}>`;
          yield { to, data: { token: SECRET }, cursor: givesCursors ? address : undefined };
        }
      },
      onEvent(event) {
        if (event.type === "step") {
          world.count(`exercised: ${event.step.type} → ${event.step.outcome}`);
          world.log(`run ${event.run.id} ${event.step.stepId}: ${event.step.outcome}, ${event.step.why}`);
        } else if ("run" in event) {
          world.log(
            `run ${event.run.id} of ${event.run.automationId} for ${event.run.to} is ${event.run.state}`,
          );
        } else if ("code" in event) {
          world.count(`reported: ${event.code}`);
          world.log(`${event.type} ${event.code}: ${event.message}`);
        }
        if (world.fault("onEvent throws", 0.02)) throw new Error("onEvent threw");
      },
    },
  };
}
