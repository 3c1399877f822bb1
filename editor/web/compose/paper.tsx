import { EditorContent } from "@tiptap/react";
import { Sparkles } from "lucide-react";
import { type KeyboardEvent, type MouseEvent, type ReactElement, useEffect } from "react";
import type { Opened } from "../../compose/document.js";
import { useStore } from "../state/store.js";
import { useIsDark } from "../state/theme.js";
import { IconButton } from "../ui/icon-button.js";
import { propose } from "./ai/proposal.js";
import { ProposalCard } from "./ai/proposal-card.js";
import { BODY_WIDTH } from "./extensions/widths.js";
import { Bubble } from "./menus/bubble.js";
import { askingForImage } from "./menus/commands.js";
import { Handle } from "./menus/handle.js";
import { ImageDialog } from "./menus/image-menu.js";
import { SuggestMenu } from "./menus/suggest-menu.js";
import type { Mail } from "./use-mail.js";

/** Where the mail is written. */
export function Paper({
  opened,
  mail,
  hostMarks,
}: {
  opened: Opened;
  mail: Mail;
  hostMarks: string[];
}): ReactElement {
  const { editor, document, set } = mail;
  const asking = useStore(askingForImage);
  const dark = useIsDark();
  useEffect(() => {
    if (!opened.document) editor.view.focus();
  }, [editor, opened]);

  function toBody(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
    event.preventDefault();
    editor.view.focus();
  }
  function toEnd(event: MouseEvent): void {
    event.preventDefault();
    editor.commands.focus("end");
  }
  function addImage(src: string): void {
    askingForImage.set(false);
    editor.chain().setImage({ src }).focus().run();
  }
  return (
    <div className="desk">
      <div className="desk-scroll">
        <div className="paper" data-dark={dark} style={{ maxWidth: BODY_WIDTH }}>
          <div className="envelope">
            <label htmlFor="subject">Subject</label>
            <div className="row flush">
              <input
                id="subject"
                value={document.subject}
                placeholder="Add a subject"
                autoComplete="off"
                onChange={({ target }) => set({ subject: target.value })}
                onKeyDown={toBody}
              />
              <IconButton
                icon={Sparkles}
                label="Suggest a subject"
                onClick={() => propose(editor, "subject", 0, editor.state.doc.content.size)}
              />
            </div>
            <label htmlFor="preview-text">Preview text</label>
            <input
              id="preview-text"
              value={document.previewText}
              placeholder="What an inbox shows after the subject"
              autoComplete="off"
              onChange={({ target }) => set({ previewText: target.value })}
              onKeyDown={toBody}
            />
          </div>
          <EditorContent editor={editor} />
          <Bubble editor={editor} hostMarks={hostMarks} />
          <SuggestMenu editor={editor} />
          <Handle editor={editor} />
          <div className="paper-end" aria-hidden onMouseDown={toEnd} />
        </div>
      </div>
      <ProposalCard editor={editor} onSubject={(subject) => set({ subject })} />
      {asking && <ImageDialog onAddress={addImage} onClose={() => askingForImage.set(false)} />}
    </div>
  );
}
