import { freeId, slug } from "../../../core/host/config/ids.js";
import type { DraftAutomation, DraftConfig } from "./types.js";

export const nameOf = ({ id, name }: DraftAutomation): string => name?.trim() || id;

const idFor = (name: string, { automations = [] }: DraftConfig): string =>
  freeId(
    slug(name) || "automation",
    automations.map(({ id }) => id),
  );

export function newAutomation(config: DraftConfig, name: string): DraftAutomation {
  return { id: idFor(name, config), name, trigger: { type: "event", event: "user.signup" }, steps: [] };
}

/** Switched off: with the same trigger, a copy would send everybody each mail twice. */
export function copyOf(config: DraftConfig, original: DraftAutomation): DraftAutomation {
  const name = `${nameOf(original)} copy`;
  return { ...original, id: idFor(name, config), name, enabled: false };
}

export function addAutomation(config: DraftConfig, added: DraftAutomation, after?: string): DraftConfig {
  const { automations = [] } = config;
  const place = automations.findIndex(({ id }) => id === after) + 1 || automations.length;
  return { ...config, automations: automations.toSpliced(place, 0, added) };
}

/** Where `change` gives undefined, the automation is removed. */
export function changeAutomation(
  config: DraftConfig,
  id: string,
  change: (automation: DraftAutomation) => DraftAutomation | undefined,
): DraftConfig {
  const automations = config.automations?.flatMap((each) => (each.id === id ? (change(each) ?? []) : each));
  return automations ? { ...config, automations } : config;
}
