import { X } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import type { Opened } from "../../compose/document.js";
import { useStore } from "../state/store.js";
import { Button } from "../ui/button.js";
import { Dialog } from "../ui/dialog.js";
import { IconButton } from "../ui/icon-button.js";
import { Notice } from "../ui/notice.js";
import { unknownTypes } from "./content.js";
import { notices, notify } from "./notices.js";
import type { Mail } from "./use-mail.js";
import type { Saving } from "./use-save.js";

interface ComposeNoticesProps {
  opened: Opened;
  mail: Mail;
  saving: Saving;
  onDiscard(): void;
}

export function ComposeNotices({ opened, mail, saving, onDiscard }: ComposeNoticesProps): ReactElement {
  const { doc } = mail.editor.state;
  const unknown = useMemo(() => unknownTypes(doc), [doc]);
  const { question, template } = saving;
  return (
    <div className="banners">
      {mail.restored && mail.dirty && (
        <Notice
          tone="info"
          title="This is your unsaved draft."
          actions={<Button onClick={onDiscard}>Discard the draft</Button>}
        >
          {mail.etag !== opened.etag && "The saved mail has changed since you started this draft."}
        </Notice>
      )}
      {(template === "foreign" || template === "edited") && (
        <Notice
          tone="warning"
          title={`${opened.path} ${template === "edited" ? "has been edited" : "was written"} by hand.`}
        >
          The composer can’t show that code, and asks before it replaces it.
        </Notice>
      )}
      {unknown.length > 0 && (
        <Notice tone="warning" title={`No extension is installed for ${unknown.join(", ")}.`}>
          The document keeps that content, but the saved template won’t include it.
        </Notice>
      )}
      {[...useStore(notices)].map(([kind, { tone, title, lines }]) => (
        <Notice
          key={kind}
          tone={tone}
          title={title}
          actions={<IconButton icon={X} label="Dismiss" onClick={() => notify(kind, undefined)} />}
        >
          {lines.length > 1 ? lines.map((line) => <p key={line}>{line}</p>) : lines}
        </Notice>
      ))}
      {question && (
        <Dialog key={question.message} title="Replace it?" onClose={saving.cancel}>
          <p>
            {question.message} {question.hint}
          </p>
          <div className="row end">
            <Button onClick={saving.cancel}>Keep the file</Button>
            <Button look="primary" onClick={() => saving.save(question.replace)}>
              Replace it
            </Button>
          </div>
        </Dialog>
      )}
    </div>
  );
}
