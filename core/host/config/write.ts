import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import type { ProviderName } from "../../../scaffolds/runtime/config/provider-names.js";
import { automationSchema, CONFIG_VERSION, type Step } from "../../../scaffolds/runtime/config/schema.js";
import { sameJson } from "../../../scaffolds/runtime/config/values.js";
import { type Data, isRecord, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { stepSchema } from "../../../scaffolds/runtime/steps/index.js";
import type { FileChange } from "../plan/plan.js";
import { freeId, slug } from "./ids.js";
import { misspeltKeys } from "./misspelt-keys.js";
import { readConfigSource, unknownAutomation } from "./read.js";
import { updateJsonText } from "./update-text.js";
import { validConfig } from "./validate.js";
import { keysAt, walk } from "./walk.js";

interface Sender {
  adapter: ProviderName;
  from: string;
}

type WithOptionalId<Each> = Each extends Step ? Omit<Each, "id"> & { id?: string } : never;
export type NewStep = WithOptionalId<Step>;

function change(text: string, json: unknown): FileChange {
  validConfig(json);
  return { path: CONFIG_FILE, content: updateJsonText(text, json), policy: "merged" };
}

const listAt = (json: unknown, key: string): unknown[] => [readPath(json, key) ?? []].flat();
const idOf = (item: unknown): unknown => readPath(item, "id");

/** Only the result has to be valid, so a change can fix a broken config. */
function changeAutomations(root: string, edit: (automations: unknown[]) => unknown[]): FileChange {
  const { json, text } = readConfigSource(root);
  if (!Array.isArray(json.automations ?? [])) validConfig(json);
  return change(text, { ...json, automations: edit(listAt(json, "automations")) });
}

function existing(automations: unknown[], id: string): Data {
  const automation = automations.find((candidate) => idOf(candidate) === id);
  if (isRecord(automation)) return automation;
  throw unknownAutomation(id, automations.map(idOf).map(String));
}

/** `schemaPath` is what `$schema` holds: the JSON Schema's path from the host's root. */
export function newConfig({ adapter, from, schemaPath }: Sender & { schemaPath?: string }): FileChange {
  const $schema = schemaPath?.replace(/^(?!\.{0,2}\/|\w+:)/, "./");
  return change("", { $schema, version: CONFIG_VERSION, provider: { adapter, from }, automations: [] });
}

export function setProvider(root: string, { adapter, from }: Sender): FileChange {
  const { json, text } = readConfigSource(root);
  const provider = isRecord(json.provider) ? json.provider : {};
  return change(text, { ...json, provider: { ...provider, adapter, from } });
}

/** Adds a step at the end of the main line. */
export function appendStep(root: string, automationId: string, step: NewStep): FileChange {
  return changeAutomations(root, (automations) => {
    const target = existing(automations, automationId);
    const steps = listAt(target, "steps");
    const { id, ...fields } = step;
    const wanted = (step.type === "send" && slug(step.template)) || step.type;
    const added = { id: id ?? freeId(wanted, steps.map(idOf)), ...fields };
    return automations.map((item) => (item === target ? { ...target, steps: [...steps, added] } : item));
  });
}

/** Adding what is there already changes nothing; another automation with its id is an error. */
export function addAutomation(root: string, automation: unknown): FileChange {
  return changeAutomations(root, (automations) => {
    const twin = automations.find((candidate) => idOf(candidate) === idOf(automation));
    if (twin === undefined) return [...automations, automation];
    const [before, next] = [twin, automation].map((item) => automationSchema.safeParse(item).data);
    if (before && sameJson(before, next)) return automations;
    const message = `A different automation already has the id ${JSON.stringify(idOf(automation))}.`;
    throw new EmailError("duplicate_automation", message, "Pass --replace to replace it, or use another id.");
  });
}

/** `next`, and the user's own keys that only `before` has. */
function keepOwnKeys(
  schema: typeof automationSchema | typeof stepSchema,
  before: unknown,
  next: unknown,
): unknown {
  const place = [...walk(schema, before)].find(({ keys }) => keys.length === 0);
  if (!place || !isRecord(next) || misspeltKeys(place).length > 0) return next;
  const own = Object.entries(keysAt(place).unknown).filter(([key]) => !Object.hasOwn(next, key));
  return { ...next, ...Object.fromEntries(own) };
}

/** Replaces the automation that has this one's id, in its place, or adds it where there is none. */
export function replaceAutomation(root: string, automation: unknown): FileChange {
  return changeAutomations(root, (automations) => {
    const twin = automations.find((candidate) => idOf(candidate) === idOf(automation));
    if (twin === undefined || !isRecord(automation)) return [...automations, automation];
    const oldSteps = new Map(listAt(twin, "steps").map((step) => [idOf(step), step]));
    const steps = listAt(automation, "steps").map((step) =>
      keepOwnKeys(stepSchema, oldSteps.get(idOf(step)), step),
    );
    const next = keepOwnKeys(automationSchema, twin, { ...automation, steps });
    return automations.map((item) => (item === twin ? next : item));
  });
}

export function removeAutomation(root: string, id: string): FileChange {
  return changeAutomations(root, (automations) => {
    const target = existing(automations, id);
    return automations.filter((item) => item !== target);
  });
}
