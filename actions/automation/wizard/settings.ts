import { type Automation, type Config, DAYS } from "../../../scaffolds/runtime/config/schema.js";
import { wrongCall } from "../../question.js";
import { type Ask, duration, fitting, listOf, mustFit, optional, timeZone, word } from "./ask.js";

export type Settings = Omit<Automation, "id" | "name" | "trigger" | "steps"> & Pick<Config, "frequencyCap">;

const MENU = {
  done: "nothing more",
  exitOn: "events that end a recipient's run",
  kind: "marketing or transactional, and a topic",
  reentry: "whether a recipient can start again",
  sendWindow: "the days and hours when mail may go",
  frequencyCap: "a limit on marketing mail, across all automations",
  enabled: "save it switched off",
};
const KINDS = { marketing: "respects opt-outs, windows and caps", transactional: "ignores opt-outs" };
const REENTRY = {
  "after-finish": "once their run has ended",
  never: "only ever once",
  always: "on every trigger",
};

function parseDays(typed: string): (typeof DAYS)[number][] {
  const days = listOf(typed.toLowerCase()).map(
    (day) => DAYS.find((name) => day.startsWith(name) && !day.includes("-")) ?? day,
  );
  mustFit({ sendWindow: { days } });
  return DAYS.filter((day) => days.includes(day));
}

function parseCount(typed: string): number {
  if (/^[1-9]\d{0,8}$/.test(typed)) return Number(typed);
  throw wrongCall(`"${typed}" is not a positive whole number.`, "Use 1 or more.");
}

async function askWindow(ask: Ask): Promise<Automation["sendWindow"]> {
  const days = await ask.text("On which days?", parseDays, "mon tue wed thu fri");
  const from = await ask.text(
    "From?",
    fitting((from) => ({ sendWindow: { from } })),
    "09:00",
  );
  const to = await ask.text(
    "To?",
    fitting((to) => ({ sendWindow: { from, to } })),
    "17:00",
  );
  const timezoneField = await ask.text(
    "Which field holds the recipient's time zone? (empty for none)",
    optional(word),
    "",
  );
  const timezone = await ask.text(
    timezoneField ? "Which time zone, if that field is missing?" : "In which time zone?",
    timeZone,
    "UTC",
  );
  return { days, from, to, timezone, timezoneField };
}

const ASKERS: Record<string, (ask: Ask) => Promise<Settings>> = {
  exitOn: async (ask) => ({
    exitOn: await ask.text("Which events end it? (such as order.paid)", (typed) => listOf(typed).map(word)),
  }),
  async kind(ask) {
    const kind = await ask.pick("Which kind of mail?", ["marketing", "transactional"], KINDS);
    if (kind === "transactional") return { kind, topic: undefined };
    return {
      kind,
      topic: await ask.text("A topic to unsubscribe from? (empty for none)", optional(word), ""),
    };
  },
  reentry: async (ask) => ({
    reentry: await ask.pick("Can a recipient start again?", ["after-finish", "never", "always"], REENTRY),
    key: await ask.text(
      "One run for each value of which field? (such as order.id; empty for none)",
      optional(word),
      "",
    ),
  }),
  sendWindow: async (ask) => ({ sendWindow: await askWindow(ask) }),
  frequencyCap: async (ask) => ({
    frequencyCap: {
      max: await ask.text("At most how many mails for one recipient?", parseCount, "3"),
      per: await ask.text("Within how long?", duration, "1w"),
    },
  }),
  enabled: async (ask) => ({ enabled: await ask.confirm("Switch it on now?", false) }),
};

/** One menu for every further field, so that one key press skips them all. */
export async function askSettings(ask: Ask): Promise<Settings> {
  const settings: Settings = {};
  for (;;) {
    const asker = ASKERS[await ask.pick("Any other setting?", Object.keys(MENU), MENU)];
    if (!asker) return settings;
    Object.assign(settings, await asker(ask));
  }
}
