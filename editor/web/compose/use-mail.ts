// The mail that is open: its editor, its other fields, and whether it differs from what is saved.
import { useEditorImage } from "@react-email/editor/plugins";
import { type AnyExtension, type Editor, getSchema } from "@tiptap/core";
import { useEditor } from "@tiptap/react";
import { useEffect, useMemo, useRef, useState } from "react";
import { DOCUMENT_VERSION, documentSchema, type MailDocument, type Opened } from "../../compose/document.js";
import { readContent, storedContent } from "./content.js";
import { keepDraft, readDraft } from "./draft.js";
import { imageOf } from "./extensions/image.js";
import { extensionsWith } from "./extensions/index.js";
import { applyTheme } from "./extensions/theming.js";
import { uploadImage } from "./extensions/uploads.js";
import { panelsOf } from "./theme.js";

const BLANK = documentSchema.parse({ version: DOCUMENT_VERSION, content: [] });
const BODY = { role: "textbox", "aria-multiline": "true", "aria-label": "Body" };

export interface Mail {
  editor: Editor;
  document: MailDocument;
  /** The version of the stored document that the edits started from. */
  etag: string;
  dirty: boolean;
  /** True if it was opened from an unsaved draft. */
  restored: boolean;
  set(fields: Partial<MailDocument>): void;
  /** The document at this moment, which may be newer than the last render. */
  current(): MailDocument;
  markSaved(document: MailDocument, etag: string): void;
}

export function useMail(opened: Opened, hostExtensions: AnyExtension[]): Mail {
  const image = useEditorImage({ uploadImage });
  const [start] = useState(() => {
    const extensions = extensionsWith(imageOf(image), hostExtensions);
    const schema = getSchema(extensions);
    const tidy = (mail: MailDocument): string =>
      JSON.stringify({ ...mail, content: storedContent(readContent(mail.content, schema)) });
    const saved = tidy(opened.document ?? BLANK);
    const draft = [readDraft(opened)].find((found) => found && tidy(found.document) !== saved);
    const first = draft?.document ?? opened.document ?? BLANK;
    const options = {
      extensions,
      content: readContent(first.content, schema).toJSON(),
      editorProps: { attributes: BODY, scrollMargin: 80, scrollThreshold: 80 },
      shouldRerenderOnTransaction: true,
    };
    return {
      options,
      first,
      restored: draft !== undefined,
      base: { json: saved, etag: draft?.etag ?? opened.etag },
    };
  });
  const editor = useEditor(start.options, []);
  const [fields, setFields] = useState(start.first);
  const [base, setBase] = useState(start.base);
  const { doc } = editor.state;
  const document = useMemo(() => ({ ...fields, content: storedContent(doc) }), [fields, doc]);
  const dirty = useMemo(() => JSON.stringify(document) !== base.json, [document, base]);
  const latest = useRef(fields);
  latest.current = fields;

  useEffect(
    () => applyTheme(editor, panelsOf(opened.brand, fields.theme)),
    [editor, opened.brand, fields.theme],
  );
  // A tab without edits leaves the stored draft alone, because it may belong to another tab.
  const edited = useRef(false);
  useEffect(() => {
    edited.current ||= dirty;
    if (edited.current) keepDraft(opened, dirty ? { etag: base.etag, document } : undefined);
  }, [opened, dirty, base, document]);

  return {
    editor,
    document,
    etag: base.etag,
    dirty,
    restored: start.restored && base === start.base,
    set: (changes) => setFields((before) => ({ ...before, ...changes })),
    current: () => ({ ...latest.current, content: storedContent(editor.state.doc) }),
    markSaved: (saved, etag) => setBase({ json: JSON.stringify(saved), etag }),
  };
}
