import { useRef, useState } from "react";
import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { createSerialQueue } from "../../../scaffolds/runtime/mail/serial.js";
import type { Opened, Saved, SaveRequest } from "../../compose/document.js";
import { changed } from "../state/live.js";
import { request } from "../state/request.js";
import { toast } from "../state/toasts.js";
import { uploads } from "./extensions/uploads.js";
import { notify, notifyFailure } from "./notices.js";
import { composeMail } from "./render/compose-mail.js";
import type { Mail } from "./use-mail.js";

type Replace = SaveRequest["replace"];

const FILE_BY_ERROR_CODE: Record<string, Replace[number]> = { stale: "document", hand_written: "template" };

export interface Saving {
  busy: boolean;
  /** The template on disk, as far as this page knows. */
  template: Opened["template"];
  /** Set when a save would overwrite a file. To confirm, save again with its `replace`. */
  question: { message: string; hint: string; replace: Replace } | undefined;
  save(replace?: Replace): void;
  cancel(): void;
}

export function useSave(opened: Opened, mail: Mail): Saving {
  const [busy, setBusy] = useState(false);
  const [template, setTemplate] = useState(opened.template);
  const [question, setQuestion] = useState<Saving["question"]>();
  const etag = useRef(mail.etag);
  const [saveQueue] = useState(createSerialQueue);

  async function write(replace: Replace): Promise<void> {
    setBusy(true);
    setQuestion(undefined);
    try {
      await Promise.all(uploads.get());
      const document = mail.current();
      const { markup } = await composeMail(mail.editor, document);
      const body: SaveRequest = { name: opened.name, document, markup, etag: etag.current, replace };
      const saved = await request<Saved>("compose/save", body);
      etag.current = saved.etag;
      mail.markSaved(document, saved.etag);
      setTemplate("composed");
      changed("templates");
      const warned = saved.warnings.length > 0;
      notify("save", warned ? { tone: "warning", title: "Saved, but:", lines: saved.warnings } : undefined);
      if (!warned) toast(`Saved ${saved.path}`);
    } catch (error) {
      const file = isEmailError(error) ? FILE_BY_ERROR_CODE[error.code] : undefined;
      if (file && isEmailError(error))
        setQuestion({ message: error.message, hint: error.hint, replace: [...replace, file] });
      else notifyFailure("save", "Not saved.", error);
    }
    setBusy(false);
  }

  return {
    busy,
    template,
    question,
    // One at a time, so that a second save starts from the first one's version.
    save(replace = []) {
      void saveQueue(() => write(replace));
    },
    cancel: () => setQuestion(undefined),
  };
}
