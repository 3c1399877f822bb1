import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { UPLOADED_IMAGE } from "../../compose/document.js";
import { type Element, elementsOf, type Markup, splitText } from "../../compose/markup.js";

const PRIVATE_HOST =
  /^([^.]+|.*\.(localhost|local|internal|test|invalid)|(0|10|127|169\.254|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+)$/;
const MAX_SHOWN_LENGTH = 80;

const shorten = (address: string): string =>
  address.length > MAX_SHOWN_LENGTH ? `${address.slice(0, MAX_SHOWN_LENGTH)}…` : address;

/** Why this URL won't work in a mail client, or undefined if it will. */
function problemWith(address: string, isImage: boolean): string | undefined {
  const parts = splitText(address);
  if (typeof parts[0] === "object") return undefined;
  const sample = parts.map((part) => (typeof part === "string" ? part : "x.x")).join("");
  if (!URL.canParse(sample)) return "is not a full address. Start it with https://";
  const { protocol, hostname } = new URL(sample);
  if (protocol === "data:") return "is embedded, which Gmail and Outlook don't show. Upload the image";
  if (!/^https?:$/.test(protocol)) {
    return isImage || /^(file|javascript):$/.test(protocol)
      ? "is not on the web. Use an https address"
      : undefined;
  }
  if (PRIVATE_HOST.test(hostname)) return "is on a private network, which no mail client can reach";
  const kind = isImage && /\.(svg|webp|avif)$/i.exec(new URL(sample).pathname)?.[1];
  return kind ? `is ${kind.toUpperCase()}, which some mail clients don't show. Use a PNG or JPEG` : undefined;
}

function warningsOf({ props: { src, href } }: Element): string[] {
  if (typeof src === "string" && UPLOADED_IMAGE.test(src)) {
    return [
      "Uploaded images have no full address, so no mail client can load them. Set EMAIL_IMAGE_BASE_URL in .env to your site, such as https://example.com, and save again.",
    ];
  }
  if (href === "" || href === "#") return ["A button or link has no address yet."];
  const address = src ?? href;
  const problem = typeof address === "string" && problemWith(address, src !== undefined);
  return problem
    ? [`The ${src === undefined ? "link" : "image"} ${shorten(String(address))} ${problem}.`]
    : [];
}

/** Gives each uploaded image its public URL, in place. Returns a warning for each URL that won't work in an inbox. */
export function resolveAddresses(markup: Markup[], env: Env): string[] {
  const base = env.EMAIL_IMAGE_BASE_URL?.trim().replace(/\/+$/, "") ?? "";
  const elements = elementsOf(markup);
  for (const { props } of elements) {
    if (typeof props.src === "string" && UPLOADED_IMAGE.test(props.src)) props.src = base + props.src;
  }
  return [...new Set(elements.flatMap(warningsOf))];
}
