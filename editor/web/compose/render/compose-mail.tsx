import { composeReactEmail } from "@react-email/editor/core";
import type { Editor } from "@tiptap/core";
import type { ReactElement, ReactNode } from "react";
import type { Data } from "../../../../scaffolds/runtime/mail/data.js";
import type { MailDocument } from "../../../compose/document.js";
import type { Markup } from "../../../compose/markup.js";
import { samplesOf } from "../../../compose/samples.js";
import { shapeOf } from "../../../compose/shape.js";
import { readContent } from "../content.js";
import { withAvailableWidths } from "../extensions/widths.js";
import { Samples } from "./data.js";
import { toMarkup } from "./to-markup.js";

export interface Composed {
  markup: Markup[];
  samples: Data;
  /** With the samples filled in, and without the layout. */
  body: string;
}

const BODY = /<main>(.*)<\/main>/s;
const readers = new WeakMap<Editor, (children: ReactNode) => Data>();

/** Replaces the theme's own page, because the host's layout wraps the body later. */
export function BaseTemplate({ editor, children }: { editor: Editor; children: ReactNode }): ReactElement {
  return (
    <main>
      <Samples value={readers.get(editor)?.(children) ?? {}}>{children}</Samples>
    </main>
  );
}

/** One pass gives both the preview and what a save writes. */
export async function composeMail(editor: Editor, mail: MailDocument): Promise<Composed> {
  // Read again, so that what the page shows as unknown is left out of the mail too.
  const { content } = readContent(mail.content, editor.schema).toJSON();
  // A view of the editor with a fixed document, because the real one may change during the render.
  const snapshot: Editor = Object.create(editor, {
    getJSON: { value: () => ({ type: "doc", content: withAvailableWidths(content) }) },
  });
  let read: Omit<Composed, "body"> | undefined;
  readers.set(snapshot, (children) => {
    const markup = toMarkup(children);
    read = { markup, samples: samplesOf(shapeOf(markup, mail), mail.samples) };
    return read.samples;
  });
  const { unformattedHtml } = await composeReactEmail({ editor: snapshot });
  if (!read) throw new Error("an extension has replaced the composer's serializerPlugin");
  return { ...read, body: BODY.exec(unformattedHtml)?.[1] ?? "" };
}
