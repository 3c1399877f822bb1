import { sameJson } from "../../../host/config/format-json.js";
import type { DraftAutomation, DraftConfig } from "./types.js";

/** Their file, with each automation that I added, changed or deleted as I have it. The page edits nothing else. */
export function merge(base: DraftConfig, mine: DraftConfig, theirs: DraftConfig): DraftConfig {
  const find = (config: DraftConfig, id: string): DraftAutomation | undefined =>
    config.automations?.find((automation) => automation.id === id);
  const ids = new Set([theirs, mine].flatMap(({ automations = [] }) => automations.map(({ id }) => id)));
  const automations = [...ids].flatMap((id) => {
    const untouched = sameJson(find(base, id), find(mine, id));
    return find(untouched ? theirs : mine, id) ?? [];
  });
  return { ...theirs, automations };
}
