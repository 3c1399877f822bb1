import { rawData } from "caniemail";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import type { Element, MailRule } from "./document.js";

const CLIENTS = {
  Gmail: "gmail.desktop-webmail",
  "Outlook for Windows": "outlook.windows",
  "Outlook.com": "outlook.outlook-com",
  "Apple Mail": "apple-mail.ios",
};

interface Feature {
  /** Its name in Can I Email's data. */
  slug: string;
  usedBy(element: Element): boolean;
  clue: RegExp;
  instead: string;
}

const COLUMNS = "Lay it out with <Row> and <Column>.";
const PICTURE = "Use a PNG or JPEG at an https address.";
const LINK = "Link to a page that has it.";

const display = (value: string) => (element: Element) => element.style.display?.endsWith(value) === true;
const tag = (name: string) => (element: Element) => element.tag === name;
const styled = (pattern: RegExp) => (element: Element) => pattern.test(element.attributes.style ?? "");
const image = (pattern: RegExp) => (element: Element) =>
  element.tag === "img" && pattern.test(element.attributes.src ?? "");

/** Only features whose absence loses content or breaks the layout. Rounded corners and shadows don't count. */
const FEATURES: Feature[] = [
  { slug: "css-display-flex", usedBy: display("flex"), clue: /\bflex\b/, instead: COLUMNS },
  { slug: "css-display-grid", usedBy: display("grid"), clue: /\bgrid\b/, instead: COLUMNS },
  {
    slug: "css-position",
    usedBy: styled(/position:\s*(absolute|fixed)/),
    clue: /\b(absolute|fixed)\b/,
    instead: COLUMNS,
  },
  {
    slug: "css-variables",
    usedBy: styled(/(color|background|width|padding|margin|size)[\w-]*:[^;]*var\(--/),
    clue: /var\(--/,
    instead: "Write the value itself.",
  },
  {
    slug: "css-modern-color",
    usedBy: styled(/\b(ok)?(lch|lab)\(/),
    clue: /\b(ok)?(lch|lab)\(/,
    instead: "Write the colour in hex.",
  },
  { slug: "html-svg", usedBy: tag("svg"), clue: /<svg/, instead: PICTURE },
  { slug: "html-video", usedBy: tag("video"), clue: /<video/, instead: LINK },
  { slug: "html-audio", usedBy: tag("audio"), clue: /<audio/, instead: LINK },
  { slug: "html-form", usedBy: tag("form"), clue: /<form/, instead: LINK },
  {
    slug: "html-link",
    usedBy: ({ tag: name, attributes: { rel, href = "" } }) =>
      name === "link" && rel === "stylesheet" && !href.includes("font"),
    clue: /<link/,
    instead: "Use style props.",
  },
  { slug: "image-svg", usedBy: image(/\.svg($|\?)/i), clue: /\.svg/i, instead: PICTURE },
  { slug: "image-webp", usedBy: image(/\.webp($|\?)/i), clue: /\.webp/i, instead: PICTURE },
  { slug: "image-avif", usedBy: image(/\.avif($|\?)/i), clue: /\.avif/i, instead: PICTURE },
  { slug: "image-base64", usedBy: image(/^data:/), clue: /data:image/, instead: PICTURE },
];

function lackingClients(stats: unknown): string[] {
  const latest = (path: string): string => String(Object.values(readPath(stats, path) ?? {}).at(-1));
  return Object.entries(CLIENTS).flatMap(([client, path]) => (latest(path).startsWith("n") ? client : []));
}

export const clientSupport: MailRule = ({ elements }) =>
  FEATURES.filter(({ usedBy }) => elements.some(usedBy)).flatMap(({ slug, clue, instead }) => {
    const feature = rawData.data.find((entry) => entry.slug === slug);
    const clients = lackingClients(feature?.stats);
    if (clients.length === 0) return [];
    const message = `${feature?.title} doesn't work in ${new Intl.ListFormat("en").format(clients)}.`;
    return { severity: "warning", code: "unsupported", message, hint: instead, clues: [clue] };
  });

export const scripts: MailRule = ({ elements }) =>
  [...new Set(elements.map((element) => element.tag))]
    .filter((name) => name === "script" || name === "iframe")
    .map((name) => ({
      severity: "warning",
      code: "unsupported",
      message: `Mail clients remove <${name}>, and spam filters count it.`,
      hint: LINK,
      clues: [`<${name}`],
    }));
