import { type ReactElement, useRef } from "react";
import { useSize } from "../ui/use-size.js";
import { forFrame } from "./html.js";

export type Device = "desktop" | "phone";

const WIDTHS = { desktop: 640, phone: 375 };

/** The frame has the device's width, so that media queries apply, and shrinks as a whole to fit. */
export function MailFrame({
  html,
  device,
  dark,
}: {
  html: string;
  device: Device;
  dark: boolean;
}): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const size = useSize(box);
  const width = device === "desktop" ? Math.max(WIDTHS.desktop, size.width) : WIDTHS.phone;
  const scale = Math.min(1, size.width / width) || 1;
  return (
    <div ref={box} className="mail-frame" data-device={device} data-theme={dark ? "dark" : "light"}>
      <iframe
        // A frame that is given a new document adds to the page's history; a new frame doesn't.
        key={html}
        title="The mail"
        sandbox="allow-popups allow-popups-to-escape-sandbox"
        srcDoc={forFrame(html)}
        style={{ width, height: size.height / scale, scale, left: (size.width - width * scale) / 2 }}
      />
    </div>
  );
}
