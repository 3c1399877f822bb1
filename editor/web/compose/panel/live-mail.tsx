import { FileWarning, Monitor, Moon, Smartphone } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import type { Device } from "../../mail/mail-frame.js";
import { useIsDark } from "../../state/theme.js";
import { Empty } from "../../ui/empty.js";
import { IconButton } from "../../ui/icon-button.js";
import { Segmented } from "../../ui/segmented.js";
import { LiveFrame } from "./live-frame.js";
import type { Preview } from "./use-preview.js";

const PARTS = [
  { value: "html", label: "HTML" },
  { value: "text", label: "Text" },
];
const DEVICES = [
  { value: "desktop" as const, label: "Desktop", icon: Monitor },
  { value: "phone" as const, label: "Phone", icon: Smartphone },
];

interface LiveMailProps {
  preview: Preview;
  subject: string;
  tools: ReactNode;
}

export function LiveMail({ preview: { mail, error }, subject, tools }: LiveMailProps): ReactElement {
  const [part, setPart] = useState("html");
  const [device, setDevice] = useState<Device>("desktop");
  const [flipped, setFlipped] = useState(false);
  const dark = useIsDark() !== flipped;
  return (
    <>
      <div className="mail-tools">
        <Segmented label="Part" value={part} options={PARTS} onChange={setPart} />
        <Segmented<Device> label="Device" value={device} options={DEVICES} onChange={setDevice} />
        <IconButton
          icon={Moon}
          label="As a dark inbox shows it"
          aria-pressed={dark}
          onClick={() => setFlipped(!flipped)}
        />
        <span className="grow" />
        {tools}
      </div>
      <p className="mail-subject clip" title={subject}>
        <span className="muted">Subject</span> {subject || <em>None</em>}
      </p>
      {mail && part === "html" && <LiveFrame html={mail.html} device={device} dark={dark} />}
      {mail && part === "text" && (
        <textarea readOnly className="mail-code mono" aria-label="The text part" value={mail.text} />
      )}
      {!mail && (
        <div className="mail-absent">
          {error && (
            <Empty icon={FileWarning} title="There is no preview">
              {error}
            </Empty>
          )}
        </div>
      )}
    </>
  );
}
