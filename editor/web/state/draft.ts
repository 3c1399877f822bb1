import { sameJson } from "../../../scaffolds/runtime/config/values.js";
import { SAMPLE_ETAG } from "../../api.js";
import { merge } from "./merge.js";
import type { DraftConfig } from "./types.js";

const MAX_UNDOS = 200;

export interface Version {
  config: DraftConfig;
  etag: string;
}

export interface Draft {
  /** The file that the edits were made to. */
  base: Version;
  config: DraftConfig;
  past: DraftConfig[];
  future: DraftConfig[];
  /** Edits in a row with the same key, such as typing in one field, are undone together. */
  key?: string | undefined;
  /** A newer file, which came while there were unsaved edits. */
  conflict?: Version | undefined;
}

export type DraftEvent =
  | { type: "edit"; change(config: DraftConfig): DraftConfig; key?: string | undefined }
  | { type: "undo" | "redo" | "keep-mine" | "take-theirs" }
  | { type: "loaded" | "saved"; version: Version };

export const startDraft = (base: Version): Draft => ({ base, config: base.config, past: [], future: [] });

export const isDirty = ({ base, config }: Draft): boolean => !sameJson(base.config, config);

export const isSample = ({ etag }: Version): boolean => etag === SAMPLE_ETAG;

function loaded(draft: Draft, version: Version): Draft {
  // The sample is never merged with a real file. Edits to the sample are dropped. Edits to a missing file are kept.
  if (isSample(draft.base) && !isSample(version)) return startDraft(version);
  if (isSample(version) && isDirty(draft)) return { ...draft, conflict: undefined };
  const unchanged = [draft.base.config, draft.config].some((config) => sameJson(config, version.config));
  if (unchanged) return { ...draft, base: version, conflict: undefined };
  // The undo history is cleared too, or an undo would revert somebody else's change.
  return isDirty(draft) ? { ...draft, conflict: version } : startDraft(version);
}

export function reduceDraft(draft: Draft, event: DraftEvent): Draft {
  const { base, config, past, future, conflict } = draft;
  switch (event.type) {
    case "edit": {
      const next = event.change(config);
      if (sameJson(next, config)) return draft;
      const continues = event.key !== undefined && event.key === draft.key;
      const kept = continues ? past : [...past, config].slice(-MAX_UNDOS);
      return { ...draft, config: next, past: kept, future: [], key: event.key };
    }
    case "undo": {
      const before = past.at(-1);
      if (!before) return draft;
      return {
        ...draft,
        config: before,
        past: past.slice(0, -1),
        future: [config, ...future],
        key: undefined,
      };
    }
    case "redo": {
      const [next, ...later] = future;
      return next
        ? { ...draft, config: next, past: [...past, config], future: later, key: undefined }
        : draft;
    }
    case "loaded":
      return loaded(draft, event.version);
    case "saved":
      return { ...draft, base: event.version, conflict: undefined, key: undefined };
    case "keep-mine":
    case "take-theirs": {
      if (!conflict) return draft;
      const merged = merge(base.config, config, conflict.config);
      return event.type === "keep-mine"
        ? { ...startDraft(conflict), config: merged, past: [conflict.config] }
        : { ...startDraft(conflict), past: [merged] };
    }
  }
}
