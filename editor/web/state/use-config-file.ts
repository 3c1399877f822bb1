import { useCallback, useEffect, useRef, useState } from "react";
import { findProblems } from "../../../core/host/config/validate.js";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import type { Failure, SaveReply } from "../../api.js";
import { type Draft, type DraftEvent, isDirty, reduceDraft, startDraft, type Version } from "./draft.js";
import { changed, useVersion } from "./live.js";
import { isEditable } from "./problems.js";
import { call, failureOf } from "./request.js";
import { toast } from "./toasts.js";

export interface ConfigFile {
  /** Undefined until a file that can be edited has been read. */
  draft: Draft | undefined;
  dirty: boolean;
  saving: boolean;
  /** What is wrong with the file as it is on disk now. */
  broken: Failure | undefined;
  saveError: Failure | undefined;
  dispatch(event: DraftEvent): void;
  save(): Promise<void>;
}

async function read(): Promise<Version | Failure> {
  try {
    const response = await call("config");
    const config: unknown = await response.json();
    if (isEditable(config)) return { config, etag: response.headers.get("ETag") ?? "" };
    const message = `${CONFIG_FILE} is not valid.`;
    return { code: "invalid_config", message, hint: "", problems: findProblems(config) };
  } catch (error) {
    return failureOf(error);
  }
}

export function useConfigFile(): ConfigFile {
  const [draft, setDraft] = useState<Draft>();
  const [broken, setBroken] = useState<Failure>();
  const [saveError, setSaveError] = useState<Failure>();
  const [saving, setSaving] = useState(false);
  const busy = useRef(false);
  const version = useVersion("config");
  const dirty = draft !== undefined && isDirty(draft);
  const dispatch = useCallback((event: DraftEvent) => setDraft((now) => now && reduceDraft(now, event)), []);

  useEffect(() => {
    // Our own write would look like somebody else's until its reply has come.
    if (saving) return undefined;
    let current = true;
    void read().then((found) => {
      if (!current || ("code" in found && found.code === "offline")) return;
      setBroken("code" in found ? found : undefined);
      if ("code" in found) return;
      setDraft((now) => (now ? reduceDraft(now, { type: "loaded", version: found }) : startDraft(found)));
    });
    return () => {
      current = false;
    };
  }, [version, saving]);

  useEffect(() => {
    if (!dirty) return undefined;
    const warn = (event: Event): void => event.preventDefault();
    window.addEventListener("beforeunload", warn);
    return () => window.removeEventListener("beforeunload", warn);
  }, [dirty]);

  async function save(): Promise<void> {
    if (!draft || !dirty || busy.current) return;
    busy.current = true;
    setSaving(true);
    setSaveError(undefined);
    try {
      const response = await call("config", draft.config, { "If-Match": draft.base.etag });
      const { etag, warning }: SaveReply = await response.json();
      dispatch({ type: "saved", version: { config: draft.config, etag } });
      toast(warning ?? `Saved to ${CONFIG_FILE}`, warning ? "warning" : "success");
    } catch (error) {
      const failure = failureOf(error);
      if (failure.code === "stale") changed("config");
      else setSaveError(failure);
    }
    busy.current = false;
    setSaving(false);
  }

  return { draft, dirty, saving, broken, saveError: dirty ? saveError : undefined, dispatch, save };
}
