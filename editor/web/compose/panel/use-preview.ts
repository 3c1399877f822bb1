import type { Editor } from "@tiptap/core";
import { useEffect, useRef, useState } from "react";
import type { Data } from "../../../../scaffolds/runtime/mail/data.js";
import { plainText } from "../../../../scaffolds/runtime/mail/plain-text.js";
import { tidyHtml } from "../../../../scaffolds/runtime/mail/tidy-html.js";
import type { Frame, MailDocument } from "../../../compose/document.js";
import { useVersion } from "../../state/live.js";
import { request } from "../../state/request.js";
import { explain } from "../notices.js";
import { composeMail } from "../render/compose-mail.js";
import { fill } from "../render/data.js";

const PAUSE_MS = 300;

export interface Preview {
  mail?: { html: string; text: string };
  samples?: Data;
  error?: string;
}

/** The mail with its samples, inside the host's layout, a moment after each change. */
export function usePreview(editor: Editor, document: MailDocument): Preview {
  const [preview, setPreview] = useState<Preview>({});
  const frame = useRef<{ of: string; sides: Frame }>(undefined);
  const version = useVersion("templates");

  useEffect(() => {
    let wanted = true;
    async function render(): Promise<Preview> {
      const { body, samples } = await composeMail(editor, document);
      const props = {
        previewText: fill(document.previewText, samples),
        unsubscribeUrl: samples.unsubscribeUrl,
      };
      const of = JSON.stringify([props, version]);
      const sides =
        frame.current?.of === of ? frame.current.sides : await request<Frame>("compose/frame", props);
      frame.current = { of, sides };
      const html = sides.before + tidyHtml(body) + sides.after;
      return { mail: { html, text: plainText(html) }, samples };
    }
    const timer = setTimeout(
      async () => {
        const next = await render().catch((error: unknown): Preview => ({ error: explain(error) }));
        if (wanted) setPreview((last) => ({ samples: last.samples, ...next }));
      },
      frame.current ? PAUSE_MS : 0,
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [editor, document, version]);

  return preview;
}
