import { Monitor, Moon, Smartphone } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { useIsDark } from "../state/theme.js";
import { IconButton } from "../ui/icon-button.js";
import { Segmented } from "../ui/segmented.js";
import { indentHtml } from "./html.js";
import { type Device, MailFrame } from "./mail-frame.js";

type Part = "html" | "text" | "source";

interface MailBodyProps {
  mail: { html: string; text: string } | undefined;
  /** Between the toolbar and the mail. */
  above?: ReactNode;
  tools?: ReactNode;
  /** In place of a mail that isn't there. */
  children?: ReactNode;
}

export function MailBody({ mail, above, tools, children }: MailBodyProps): ReactElement {
  const [chosen, setPart] = useState<Part>("html");
  const [device, setDevice] = useState<Device>("desktop");
  const [chosenDark, setDark] = useState<boolean>();
  const pageIsDark = useIsDark();
  const dark = chosenDark ?? pageIsDark;
  const part = mail?.html === "" ? "text" : chosen;
  return (
    <>
      <div className="mail-tools">
        <Segmented<Part>
          label="Part"
          value={part}
          onChange={setPart}
          options={[
            { value: "html", label: "HTML" },
            { value: "text", label: "Text" },
            { value: "source", label: "Source" },
          ]}
        />
        <Segmented<Device>
          label="Device"
          value={device}
          onChange={setDevice}
          options={[
            { value: "desktop", label: "Desktop", icon: Monitor },
            { value: "phone", label: "Phone", icon: Smartphone },
          ]}
        />
        <IconButton
          icon={Moon}
          label="Preview in dark mode"
          aria-pressed={dark}
          onClick={() => setDark(!dark)}
        />
        <span className="grow" />
        {tools}
      </div>
      {above}
      {!mail && <div className="mail-absent">{children}</div>}
      {mail && part === "html" && <MailFrame html={mail.html} device={device} dark={dark} />}
      {mail && part !== "html" && (
        <textarea
          readOnly
          className="mail-code mono"
          aria-label={part === "text" ? "The text part" : "The HTML source"}
          wrap={part === "text" ? "soft" : "off"}
          value={part === "text" ? mail.text : indentHtml(mail.html)}
        />
      )}
    </>
  );
}
