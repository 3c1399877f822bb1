import { type ReactElement, useEffect, useRef, useState } from "react";
import { forFrame } from "../../mail/html.js";
import { type Device, frameStyle } from "../../mail/mail-frame.js";
import { useSize } from "../../ui/use-size.js";

/** A guessed sample URL doesn't exist, so the preview doesn't load it. */
const GUESSED_IMAGE = 'img[src^="https://example.com/"]';
const STAND_IN = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 5 2"><path fill="#8883" d="M0 0h5v2H0z"/></svg>',
)}`;

function show(inner: Document, html: string): void {
  const next = new DOMParser().parseFromString(forFrame(html), "text/html");
  for (const image of next.querySelectorAll(GUESSED_IMAGE)) image.setAttribute("src", STAND_IN);
  const { scrollTop } = inner.documentElement;
  inner.documentElement.replaceWith(next.documentElement);
  inner.documentElement.scrollTop = scrollTop;
}

/** Updates the mail in place, so that typing doesn't make it flash or scroll to the top. No script runs in it. */
export function LiveFrame({
  html,
  device,
  dark,
}: {
  html: string;
  device: Device;
  dark: boolean;
}): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const room = useSize(box);
  const [inner, setInner] = useState<Document | null>(null);
  useEffect(() => {
    if (inner) show(inner, html);
  }, [inner, html]);
  return (
    <div ref={box} className="mail-frame" data-device={device} data-theme={dark ? "dark" : "light"}>
      <iframe
        title="The mail"
        sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"
        srcDoc="<!doctype html>"
        style={frameStyle(device, room)}
        onLoad={({ currentTarget }) => setInner(currentTarget.contentDocument)}
      />
    </div>
  );
}
