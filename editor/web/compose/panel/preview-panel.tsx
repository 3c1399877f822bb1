import { Braces, FileWarning, Palette, Send } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { fillText } from "../../../../scaffolds/runtime/data.js";
import type { Opened } from "../../../compose/document.js";
import { JsonField } from "../../forms/json-field.js";
import { CheckFindings } from "../../mail/check-findings.js";
import { MailBody } from "../../mail/mail-body.js";
import { SizeMeter } from "../../mail/size-meter.js";
import { TestSendDialog } from "../../mail/test-send-dialog.js";
import { Button } from "../../ui/button.js";
import { Empty } from "../../ui/empty.js";
import type { Mail } from "../use-mail.js";
import { ThemeForm } from "./theme-form.js";
import { usePreview } from "./use-preview.js";

const DRAWERS = [
  { name: "Data", icon: Braces },
  { name: "Theme", icon: Palette },
] as const;

/** A sample that was guessed leads nowhere, so the page doesn't ask for it. */
const GUESSED_IMAGE = /(?<=<img [^>]*src=")https:\/\/example\.com\/[\w%]+(?=")/g;
const STAND_IN = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 5 2"><path fill="#8883" d="M0 0h5v2H0z"/></svg>',
)}`;

/** `onDisk` says that the template is this very mail, so that it can be checked and sent. */
export function PreviewPanel({
  opened,
  mail,
  onDisk,
}: {
  opened: Opened;
  mail: Mail;
  onDisk: boolean;
}): ReactElement {
  const { document, editor, set } = mail;
  const { mail: rendered, samples = {}, error } = usePreview(editor, document);
  const shown = useMemo(
    () => rendered && { ...rendered, html: rendered.html.replace(GUESSED_IMAGE, STAND_IN) },
    [rendered],
  );
  const [drawer, setDrawer] = useState<"Data" | "Theme">();
  const [typedSamples, setTypedSamples] = useState<typeof samples>();
  const [testing, setTesting] = useState(false);
  const subject = fillText(document.subject, samples);

  const tools = DRAWERS.map(({ name, icon }) => (
    <Button
      key={name}
      look="quiet"
      icon={icon}
      aria-pressed={drawer === name}
      onClick={() => setDrawer(drawer === name ? undefined : name)}
    >
      {name}
    </Button>
  ));
  const above = (
    <p className="mail-subject clip" title={subject}>
      <span className="muted">Subject</span> {subject || <em>None</em>}
    </p>
  );
  return (
    <section className="compose-preview mail" aria-label="Preview">
      <MailBody mail={shown} above={above} tools={tools}>
        {error && (
          <Empty icon={FileWarning} title="There is no preview">
            {error}
          </Empty>
        )}
      </MailBody>
      {drawer && (
        // biome-ignore lint/a11y/noStaticElementInteractions: it only hears that its field is left
        <div className="drawer form stack tight" onBlur={() => setTypedSamples(undefined)}>
          {drawer === "Theme" ? (
            <ThemeForm brand={opened.brand} theme={document.theme} onChange={(theme) => set({ theme })} />
          ) : (
            <JsonField
              label="Sample data"
              value={typedSamples ?? samples}
              help="A value for each variable. It is saved as PreviewProps, and no customer gets it."
              onChange={(typed = {}) => {
                setTypedSamples(typed);
                set({ samples: typed });
              }}
            />
          )}
        </div>
      )}
      {onDisk && <CheckFindings name={opened.name} />}
      <div className="mail-foot">
        {rendered && <SizeMeter html={rendered.html} />}
        <span className="grow" />
        <Button
          icon={Send}
          disabled={!onDisk}
          title={onDisk ? undefined : "Save it first"}
          onClick={() => setTesting(true)}
        >
          Send a test
        </Button>
      </div>
      {testing && <TestSendDialog mail={{ name: opened.name }} onClose={() => setTesting(false)} />}
    </section>
  );
}
