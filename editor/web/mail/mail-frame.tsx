import { type CSSProperties, type ReactElement, useRef } from "react";
import { useSize } from "../ui/use-size.js";
import { forFrame } from "./html.js";

export type Device = "desktop" | "phone";

const WIDTHS = { desktop: 640, phone: 375 };

/** The frame has the device's width, so that media queries apply, and shrinks as a whole to fit. */
export function frameStyle(device: Device, room: { width: number; height: number }): CSSProperties {
  const width = device === "desktop" ? Math.max(WIDTHS.desktop, room.width) : WIDTHS.phone;
  const scale = Math.min(1, room.width / width) || 1;
  return { width, height: room.height / scale, scale, left: (room.width - width * scale) / 2 };
}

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
  return (
    <div ref={box} className="mail-frame" data-device={device} data-theme={dark ? "dark" : "light"}>
      <iframe
        // A frame that is given a new document adds to the page's history; a new frame doesn't.
        key={html}
        title="The mail"
        sandbox="allow-popups allow-popups-to-escape-sandbox"
        srcDoc={forFrame(html)}
        style={frameStyle(device, size)}
      />
    </div>
  );
}
