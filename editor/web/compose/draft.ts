// Unsaved work, kept in the browser.
import * as z from "zod/v4";
import { documentSchema, type Opened } from "../../compose/document.js";
import { notify } from "./notices.js";

/** `etag` is the version of the stored document that the edits started from. */
const draftSchema = z.object({ etag: z.string(), document: documentSchema });
export type Draft = z.infer<typeof draftSchema>;

const keyOf = ({ project, name }: Opened): string => `email-automater.v1.draft.${project}.${name}`;

export function readDraft(opened: Opened): Draft | undefined {
  try {
    return draftSchema.safeParse(JSON.parse(localStorage.getItem(keyOf(opened)) ?? "null")).data;
  } catch {
    return undefined;
  }
}

export function keepDraft(opened: Opened, draft: Draft | undefined): void {
  try {
    if (draft) localStorage.setItem(keyOf(opened), JSON.stringify(draft));
    else localStorage.removeItem(keyOf(opened));
    notify("draft", undefined);
  } catch {
    const lines = ["The browser’s storage is full. Save before you leave the page."];
    notify("draft", { tone: "warning", title: "This draft will be lost if you reload.", lines });
  }
}
