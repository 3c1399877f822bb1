import { Braces, Palette, Send } from "lucide-react";
import { type ReactElement, useState } from "react";
import { fillText } from "../../../../scaffolds/runtime/mail/data.js";
import type { Opened } from "../../../compose/document.js";
import { JsonField } from "../../forms/json-field.js";
import { CheckFindings } from "../../mail/check-findings.js";
import { SizeMeter } from "../../mail/size-meter.js";
import { TestSendDialog } from "../../mail/test-send-dialog.js";
import { Button } from "../../ui/button.js";
import type { Mail } from "../use-mail.js";
import { LiveMail } from "./live-mail.js";
import { ThemeForm } from "./theme-form.js";
import { usePreview } from "./use-preview.js";

const DRAWERS = [
  { name: "Data", icon: Braces },
  { name: "Theme", icon: Palette },
] as const;

/** `onDisk` is true when the saved template matches this mail. Only then can it be checked and sent. */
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
  const preview = usePreview(editor, document);
  const { mail: rendered, samples = {} } = preview;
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
  return (
    <section className="compose-preview mail" aria-label="Preview">
      <LiveMail {...{ preview, subject, tools }} />
      {drawer && (
        // biome-ignore lint/a11y/noStaticElementInteractions: it only listens for its field's blur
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
