import { expect, onTestFinished, test, vi } from "vitest";
import { defineAutomations } from "../../scaffolds/app/email/backend.js";
import { unsubscribeLink } from "../../scaffolds/runtime/consent/token.js";
import { handleUnsubscribe } from "../../scaffolds/runtime/consent/unsubscribe.js";
import { launchChromium } from "../support/chromium.js";
import { startSite } from "./site.js";

const address = "ada@example.com";
const ENV = {
  UNSUBSCRIBE_SECRET: "secret",
  UNSUBSCRIBE_BASE_URL: "http://localhost/api/automations/unsubscribe",
};
const linkOf = ({ env }, topic) => unsubscribeLink(env, { address, issuedAt: 0, topic });

/** The page as an app gets it, from `defineAutomations`. */
function open(unsubscribePage, topic) {
  const { handleRequest } = defineAutomations({ env: ENV, unsubscribePage });
  return handleRequest(new Request(linkOf({ env: ENV }, topic)));
}

test("every word of every state can be replaced", async () => {
  const names = [
    ...["confirm", "unsubscribed", "undone"].flatMap((state) => [
      `${state}Title`,
      `${state}Text`,
      `${state}TopicText`,
    ]),
    ...["invalidLink", "unavailable", "error"].flatMap((state) => [`${state}Title`, `${state}Text`]),
    ...["unsubscribe", "unsubscribeTopic", "unsubscribeAll", "unsubscribeAgain", "undo"].map(
      (name) => `${name}Button`,
    ),
  ];
  const site = await startSite({
    unsubscribePage: { text: Object.fromEntries(names.map((name) => [name, name])) },
  });
  const shown = new Set();
  async function visit(url, method = "GET") {
    const html = await (await fetch(url, { method })).text();
    for (const word of html.replace(/<style>.*<\/style>|<[^>]*>/gs, " ").match(/\S+/g)) shown.add(word);
  }
  for (const link of [linkOf(site), linkOf(site, "tips")]) {
    await visit(link);
    await visit(link, "POST");
    await visit(`${link}&action=undo`, "POST");
  }
  await visit(`${site.base}/unsubscribe?t=wrong`);
  vi.spyOn(site.store, "suppress").mockRejectedValue(new Error("disk full"));
  await visit(linkOf(site), "POST");
  site.env.UNSUBSCRIBE_SECRET = "";
  await visit(`${site.base}/unsubscribe`);
  expect(shown).toEqual(new Set([...names, address]));
});

test("the app's words stay text, and its placeholders are filled", async () => {
  const response = await open(
    {
      lang: "de",
      text: { confirmTitle: "</title><b>{{topic}}", unsubscribeAllButton: "<b>{{address}}" },
      topics: { tips: "Tipps & <b>" },
      logo: { url: '/logo.png?"><b>', alt: '"><b>' },
    },
    "tips",
  );
  const html = await response.text();
  expect(html).toContain('<html lang="de"');
  expect(html).toContain("<h1>&lt;/title&gt;&lt;b&gt;Tipps &amp; &lt;b&gt;</h1>");
  expect(html).toContain("&lt;b&gt;ada@example.com</button>");
  expect(html).not.toContain("<b>");
});

test.each([
  [{ colors: { button: "red" } }, "style-src 'unsafe-inline'"],
  [
    { logo: { url: "https://cdn.example.com/a;b.png" } },
    "style-src 'unsafe-inline' 'self'; font-src data: 'self'; img-src data: 'self' https://cdn.example.com",
  ],
  [
    { css: "p {}", assetOrigins: ["https://a.example"] },
    "style-src 'unsafe-inline' 'self' https://a.example; font-src data: 'self' https://a.example; img-src data: 'self' https://a.example",
  ],
])("with %j, the page may load only what it needs", async (options, assets) => {
  expect((await open(options)).headers.get("content-security-policy")).toBe(
    `default-src 'none'; ${assets}; form-action 'self'; frame-ancestors 'none'`,
  );
});

test.each([
  [{ text: { title: "Hi" } }, "`unsubscribePage.text.title` is not an option."],
  [{ text: { undoButton: 1 } }, "`unsubscribePage.text.undoButton` must be a string, got 1."],
  [{ lang: 'de"' }, "`unsubscribePage.lang` must be a language tag"],
  [{ topics: { tips: null } }, "`unsubscribePage.topics.tips` must be a string, got null."],
  [{ darkColors: { card: "red; }" } }, "`unsubscribePage.darkColors.card` must be one CSS value"],
  [{ css: "p {}\n</STYLE>" }, "`unsubscribePage.css` must be CSS without a </style> tag"],
  [{ logo: { alt: "Acme" } }, "`unsubscribePage.logo.url` must be an http(s) URL"],
  [{ logo: { url: "logo.png" } }, "`unsubscribePage.logo.url` must be an http(s) URL"],
  [
    { assetOrigins: ["https://a.example; script-src *"] },
    "`unsubscribePage.assetOrigins.0` must be an origin",
  ],
  [{ render: "<p>" }, "`unsubscribePage.render` must be a function"],
])("%j is refused when the app starts", (unsubscribePage, message) => {
  expect(() => defineAutomations({ env: ENV, unsubscribePage })).toThrow(message);
});

test("a browser shows the app's colours, font, logo and CSS", async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="96" height="32"/>';
  const look = {
    colors: { button: "rgb(1, 2, 3)" },
    fontFamily: '"Brand Sans", serif',
    logo: { url: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: "Acme" },
    css: "button { border-radius: 0; }",
  };
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ colorScheme: "dark" });
  async function styleWith(unsubscribePage) {
    await page.goto(linkOf(await startSite({ unsubscribePage })));
    return page.evaluate(() => {
      const { backgroundColor, fontFamily, borderRadius } = getComputedStyle(
        document.querySelector("button"),
      );
      const card = getComputedStyle(document.querySelector("main")).backgroundColor;
      return [backgroundColor, card, fontFamily, borderRadius, document.images[0]?.naturalWidth];
    });
  }
  const rest = ['"Brand Sans", serif', "0px", 96];
  expect(await styleWith(look)).toEqual(["rgb(1, 2, 3)", "rgb(255, 255, 255)", ...rest]);
  const dark = { ...look, darkColors: { button: "rgb(4, 5, 6)" } };
  expect(await styleWith(dark)).toEqual(["rgb(4, 5, 6)", "rgb(24, 24, 27)", ...rest]);
  expect(await styleWith({})).toEqual([
    "rgb(250, 250, 250)",
    "rgb(24, 24, 27)",
    "system-ui, sans-serif",
    "10px",
    undefined,
  ]);
});

test("render writes the whole page, and the buttons that it is given work", async () => {
  const site = await startSite({ unsubscribePage: { render: async (page) => JSON.stringify(page) } });
  const link = linkOf(site, "tips");
  const page = await (await fetch(link)).json();
  expect(page).toMatchObject({
    ...{ state: "confirm", lang: "en", title: "Unsubscribe?", address, topic: "tips" },
    buttons: [{ label: "Unsubscribe from “tips”", primary: true }, { primary: false }],
    html: expect.stringContaining("<h1>Unsubscribe?</h1>"),
  });
  const next = await fetch(new URL(page.buttons[0].action, link), { method: "POST" });
  expect((await next.json()).state).toBe("unsubscribed");
  expect(await site.fire("tip", "news")).toEqual(["news"]);
});

test.each([
  ["a render that throws", { render: () => Promise.reject(new Error("no layout")) }, "no layout"],
  ["a render that returns nothing", { render() {} }, "`unsubscribePage.render()` must be a string"],
  ["an invalid option", { css: "</style>" }, "`unsubscribePage.css` must be"],
])(
  "with %s, handleUnsubscribe still unsubscribes, on the default page",
  async (_, unsubscribePage, message) => {
    const [added, errors] = [[], []];
    const response = await handleUnsubscribe(new Request(linkOf({ env: ENV }), { method: "POST" }), {
      env: ENV,
      optOuts: { add: async (address) => added.push(address) },
      report: (error) => errors.push(error.message),
      unsubscribePage,
    });
    expect([response.status, added, errors]).toEqual([200, [address], [expect.stringContaining(message)]]);
    expect(await response.text()).toContain("<h1>You're unsubscribed</h1>");
  },
);
