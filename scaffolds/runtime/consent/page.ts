import { fillText } from "../mail/data.js";
import {
  mustBe,
  mustBeAll,
  mustBeGroup,
  mustMatch,
  type Optional,
  type OptionCheck,
  withDefaults,
} from "../mail/options.js";

const ASK_BY_REPLY = "If it still doesn't work, reply to the email and ask to be removed.";
const STILL_SENT = "Account emails, such as receipts and password resets, still arrive.";

/** Each state has a title and a text. A `…TopicText` replaces the text when the page is about one topic. */
const PAGE_TEXT = {
  confirmTitle: "Unsubscribe?",
  confirmText: `This stops all marketing emails. ${STILL_SENT}`,
  confirmTopicText: `Stop this kind of email, or all marketing emails. ${STILL_SENT}`,
  unsubscribedTitle: "You're unsubscribed",
  unsubscribedText: `We've stopped all marketing emails. ${STILL_SENT}`,
  unsubscribedTopicText: `We've stopped “{{topic}}” emails. ${STILL_SENT}`,
  undoneTitle: "Unsubscribe undone",
  undoneText: "You're no longer unsubscribed from all marketing emails.",
  undoneTopicText: "You're no longer unsubscribed from “{{topic}}” emails.",
  invalidLinkTitle: "This link isn't valid",
  invalidLinkText: `Open it again straight from the email. ${ASK_BY_REPLY}`,
  unavailableTitle: "This page isn't available",
  unavailableText: `Please try again later. ${ASK_BY_REPLY}`,
  errorTitle: "That didn't work",
  errorText: `Please try again in a moment. ${ASK_BY_REPLY}`,
  unsubscribeButton: "Unsubscribe",
  unsubscribeTopicButton: "Unsubscribe from “{{topic}}”",
  unsubscribeAllButton: "Unsubscribe from everything",
  unsubscribeAgainButton: "Unsubscribe again",
  undoButton: "Undo",
};

const LIGHT_COLORS = {
  background: "#f4f4f5",
  card: "#fff",
  text: "#18181b",
  mutedText: "#52525b",
  border: "#d4d4d8",
  button: "var(--text)",
  buttonText: "var(--card)",
};

const DARK_COLORS = {
  ...LIGHT_COLORS,
  background: "#09090b",
  card: "#18181b",
  text: "#fafafa",
  mutedText: "#a1a1aa",
  border: "#3f3f46",
};

type PageColors = typeof LIGHT_COLORS;
type PageText = typeof PAGE_TEXT;

export interface UnsubscribePageOptions {
  /** The page's language, such as `de`. Default: `en`. */
  lang?: string | undefined;
  /** Plain text, never HTML. `{{address}}` and `{{topic}}` are filled in. */
  text?: Optional<PageText> | undefined;
  /** The name to show for each topic, such as `{ tips: "Product tips" }`. Default: the topic itself. */
  topics?: Record<string, string> | undefined;
  /** With `colors` but no `darkColors`, the page has no dark mode. */
  colors?: Optional<PageColors> | undefined;
  darkColors?: Optional<PageColors> | undefined;
  fontFamily?: string | undefined;
  /** Shown above the title, 32 pixels high. */
  logo?: { url: string; alt?: string | undefined } | undefined;
  /** Added after the page's own CSS. */
  css?: string | undefined;
  /** Other sites that `css` or `render` loads images, fonts or style sheets from. Scripts never run. */
  assetOrigins?: string[] | undefined;
  /** Returns the whole HTML document. If it fails, the error is logged and the default page is shown. */
  render?: ((page: UnsubscribePageContent) => string | Promise<string>) | undefined;
}

/** What `render` gets. Only `html` and `css` are markup: pass the other strings through `escapeHtml`. */
export interface UnsubscribePageContent {
  state: PageView["state"];
  lang: string;
  title: string;
  text: string;
  address: string | undefined;
  /** The topic's name, from `topics`. */
  topic: string | undefined;
  /** Show each one as `<form method="post" action="…">` with a submit button. */
  buttons: { label: string; action: string; primary: boolean }[];
  /** The default page's logo, title, address, text and buttons, ready to go into your own layout. */
  html: string;
  /** The default page's style sheet, with your colours, font and `css`. */
  css: string;
  /** For text, and for attributes in double quotes. */
  escapeHtml(text: string): string;
}

export interface PageButton {
  label: Extract<keyof PageText, `${string}Button`>;
  /** The URL that its form posts to. */
  action: string;
  primary?: boolean;
}

/** What to show, before it is put into words. */
export type PageView =
  | {
      state: "confirm" | "unsubscribed" | "undone";
      address: string;
      topic?: string | undefined;
      buttons: PageButton[];
    }
  | { state: "invalidLink" | "unavailable" | "error"; address?: never; topic?: never; buttons?: never };

const mustBeText = mustBe("a string", (value) => typeof value === "string");
const mustBeCssValue = mustMatch("one CSS value", /^[^;{}<>]+$/);
/** Narrower than a URL parser, so that an origin can't add to the Content-Security-Policy. */
const ORIGIN_PATTERN = "https?://[\\w.-]+(?::\\d+)?";
const mustBeLogoUrl = mustMatch(
  "an http(s) URL, a path that starts with / or a data:image URL",
  new RegExp(`^(${ORIGIN_PATTERN}/|/(?!/)|data:image/)`),
);

function mustHaveKeysOf(defaults: object, check: OptionCheck): OptionCheck {
  return mustBeGroup(Object.fromEntries(Object.keys(defaults).map((name) => [name, check])));
}

export const mustBeUnsubscribePage = mustBeGroup<UnsubscribePageOptions>({
  lang: mustMatch("a language tag, such as de or pt-BR", /^[a-z]{2,8}(-[a-z\d]{1,8})*$/i),
  text: mustHaveKeysOf(PAGE_TEXT, mustBeText),
  topics: mustBeAll("an object", mustBeText),
  colors: mustHaveKeysOf(LIGHT_COLORS, mustBeCssValue),
  darkColors: mustHaveKeysOf(DARK_COLORS, mustBeCssValue),
  fontFamily: mustBeCssValue,
  logo(logo, name) {
    mustBeGroup({ url: mustBeText, alt: mustBeText })(logo, name);
    mustBeLogoUrl(Object(logo).url, `${name}.url`);
  },
  css: mustMatch("CSS without a </style> tag", /^(?![\s\S]*<\/style)/i),
  assetOrigins: mustBeAll(
    "an array",
    mustMatch("an origin, such as https://cdn.example.com", new RegExp(`^${ORIGIN_PATTERN}$`)),
  ),
  render: mustBe("a function", (value) => typeof value === "function"),
});

const PAGE_CSS = `
* { box-sizing: border-box; margin: 0; }
body { display: grid; place-items: center; min-height: 100vh; padding: 16px; background: var(--background);
  color: var(--text); font: 16px/1.5 var(--fontFamily); overflow-wrap: anywhere; }
main { width: 100%; max-width: 440px; padding: clamp(24px, 7vw, 40px); background: var(--card);
  border: 1px solid var(--border); border-radius: 16px; }
.logo { display: block; max-width: 100%; height: 32px; margin-bottom: 24px; object-fit: contain; }
h1 { font-size: 24px; line-height: 1.25; letter-spacing: -0.02em; }
p { margin-top: 12px; color: var(--mutedText); }
.address { margin-top: 6px; color: var(--text); font-weight: 500; }
form { margin-top: 10px; }
p + form { margin-top: 24px; }
button { width: 100%; padding: 11px 16px; border: 1px solid var(--border); border-radius: 10px; background: none;
  color: inherit; font: inherit; font-weight: 600; cursor: pointer; }
button:hover { border-color: var(--text); }
button:focus-visible { outline: 2px solid var(--text); outline-offset: 2px; }
.primary { border-color: var(--button); background: var(--button); color: var(--buttonText); }`;

function rootRule(scheme: "light" | "dark", variables: Record<string, string>): string {
  const declarations = Object.entries(variables).map(([name, value]) => `--${name}: ${value};`);
  return `:root { color-scheme: ${scheme}; ${declarations.join(" ")} }`;
}

function pageCss(options: UnsubscribePageOptions): string {
  const { colors, darkColors, fontFamily = "system-ui, sans-serif", css = "" } = options;
  const light = rootRule("light", { ...withDefaults(LIGHT_COLORS, colors), fontFamily });
  const dark = rootRule("dark", withDefaults(DARK_COLORS, darkColors));
  const darkMode = colors && !darkColors ? "" : `@media (prefers-color-scheme: dark) { ${dark} }`;
  return [light, darkMode, PAGE_CSS, css].join("\n");
}

function escapeHtml(text: string): string {
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll('"', "&quot;");
}

function buttonHtml({ label, action, primary }: UnsubscribePageContent["buttons"][number]): string {
  const button = `<button type="submit"${primary ? ' class="primary"' : ""}>${escapeHtml(label)}</button>`;
  return `<form method="post" action="${escapeHtml(action)}">${button}</form>`;
}

function pageContent(view: PageView, options: UnsubscribePageOptions): UnsubscribePageContent {
  const { state, address } = view;
  const { lang = "en", topics = {}, logo } = options;
  const topic = view.topic && Object.hasOwn(topics, view.topic) ? topics[view.topic] : view.topic;
  const texts = withDefaults(PAGE_TEXT, options.text);
  const fill = (name: keyof PageText): string => fillText(texts[name], { address, topic });

  const title = fill(`${state}Title`);
  const text = fill(view.topic ? `${view.state}TopicText` : `${state}Text`);
  const buttons = (view.buttons ?? []).map(({ label, action, primary = false }) => ({
    label: fill(label),
    action,
    primary,
  }));
  const html = [
    logo && `<img class="logo" src="${escapeHtml(logo.url)}" alt="${escapeHtml(logo.alt ?? "")}">`,
    `<h1>${escapeHtml(title)}</h1>`,
    address && `<p class="address">${escapeHtml(address)}</p>`,
    `<p>${escapeHtml(text)}</p>`,
    ...buttons.map(buttonHtml),
  ]
    .filter(Boolean)
    .join("\n");
  return { state, lang, title, text, address, topic, buttons, html, css: pageCss(options), escapeHtml };
}

function renderDefaultPage({ lang, title, css, html }: UnsubscribePageContent): string {
  return `<!doctype html>
<html lang="${lang}" dir="auto">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${css}</style>
</head>
<body>
<main>
${html}
</main>
</body>
</html>
`;
}

/** The default page may load nothing. One with a logo, CSS or markup of its own may load assets, but no script. */
function contentSecurityPolicy({ logo, css, render, assetOrigins = [] }: UnsubscribePageOptions): string {
  const logoOrigin = logo?.url.match(`^${ORIGIN_PATTERN}`) ?? [];
  const sources = ["'self'", ...assetOrigins].join(" ");
  const assets =
    logo || css || render
      ? [
          `style-src 'unsafe-inline' ${sources}`,
          `font-src data: ${sources}`,
          ["img-src data:", sources, ...logoOrigin].join(" "),
        ]
      : ["style-src 'unsafe-inline'"];
  return ["default-src 'none'", ...assets, "form-action 'self'", "frame-ancestors 'none'"].join("; ");
}

/** Throws if the options are invalid, or if their `render` fails. */
export async function pageResponse(
  status: number,
  view: PageView,
  options: UnsubscribePageOptions = {},
): Promise<Response> {
  mustBeUnsubscribePage(options, "unsubscribePage");
  const { render = renderDefaultPage } = options;
  const html = await render(pageContent(view, options));
  mustBeText(html, "unsubscribePage.render()");
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "cache-control": "no-store",
    "content-security-policy": contentSecurityPolicy(options),
    // Other sites never see the token in the URL. With no-referrer, the form's Origin would be null, which a
    // framework's CSRF check refuses.
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-robots-tag": "noindex",
  };
  return new Response(html, { status, headers });
}
