import { expect, test } from "vitest";
import { readMail } from "./document.js";
import { MAIL_RULES } from "./index.js";

const COPY = "<p>Your order is on its way, and will be there soon.</p>";

function codes(given) {
  const {
    html = "",
    subject = "Hello",
    props = {},
  } = typeof given === "string" ? { html: COPY + given } : given;
  return MAIL_RULES.flatMap((rule) => rule(readMail({ subject, html, text: "" }, props))).map(
    ({ code }) => code,
  );
}

const link = (href, text = "Open") => `<a href="${href}">${text}</a>`;
const image = (src) => `<img alt="Logo" src="${src}">`;

test.each([
  ["relative-url", image("/static/logo.png"), image("cid:logo")],
  ["relative-url", link("#"), link("#details")],
  ["relative-url", link("www.acme.com"), link("((.Url))")],
  ["local-url", link("http://localhost:3000/reset"), link("https://localhost.acme.com")],
  ["local-url", image("blob:https://acme.com/1"), link("tel:0123")],
  [
    "sample-url",
    link("https://example.com/x"),
    { html: COPY + link("https://example.com/x?a"), props: { url: "https://example.com/x" } },
  ],
  ["sample-url", link("mailto:help@example.org"), link("https://counterexample.com")],
  [
    "sample-url",
    link("mailto:ada@example.com"),
    { html: COPY + link("mailto:ada@example.com"), props: { by: "ada@example.com" } },
  ],
  ["missing-alt", '<img src="https://acme.com/a.png">', image("https://acme.com/a.png")],
  [
    "unstyled-class",
    '<style>.big-one{}</style><p class="big">x</p>',
    '<style>.sm\\:big{}</style><p class="sm:big">x</p>',
  ],
  [
    "unfilled-placeholder",
    "<p>Hi {{name}}</p>",
    { html: `${COPY}<p>Hi {{name}}</p>`, props: { name: "{{name}}" } },
  ],
  ["unfilled-placeholder", link("https://acme.com/undefined"), "<p>Nanny, undefinedness</p>"],
  ["clipped", `<p>${"ü".repeat(53_000)}</p>`, `<p>${"u".repeat(53_000)}</p>`],
  [
    "low-contrast",
    '<p style="color:#ccc">x</p>',
    '<div style="background-color:navy"><p style="color:#ccc">x</p></div>',
  ],
  [
    "low-contrast",
    '<div style="background:rgb(20,20,20)"><p>x</p></div>',
    '<p style="color:#fff;background:url(https://acme.com/a.png)">x</p>',
  ],
  [
    "unsupported",
    '<div style="display:flex"></div>',
    '<div style="border-radius:4px;box-shadow:0 0 1px red"></div>',
  ],
  ["unsupported", image("https://acme.com/logo.svg"), image("https://acme.com/svg.png")],
  ["unsupported", "<script>1</script>", "<p>script</p>"],
  [
    "spam-mark",
    { html: COPY, subject: "FREE GIFT INSIDE" },
    { html: COPY, subject: "今すぐ確認してください FAQ" },
  ],
  ["spam-mark", { html: COPY, subject: "Open now!!!" }, { html: COPY, subject: "Welcome!" }],
  [
    "spam-mark",
    { html: COPY, subject: "Re: your account" },
    { html: COPY, subject: "Reminder: your account" },
  ],
  ["spam-mark", link("https://bit.ly/x"), link("https://acme.com/bit.ly")],
  [
    "spam-mark",
    link("https://other.com", "https://bank.com"),
    link("https://app.bank.com/x", "www.bank.com"),
  ],
  ["spam-mark", { html: image("https://acme.com/a.png") }, image("https://acme.com/a.png")],
  ["spam-mark", "<p>Act now! 100% free, no catch.</p>", "<p>For a limited time, click here.</p>"],
])("%s, case %#", (code, trips, passes) => {
  expect(codes(trips)).toEqual([code]);
  expect(codes(passes)).toEqual([]);
});

test("many classes with no style are one finding", () => {
  expect(codes('<p class="a b c">x</p>')).toHaveLength(3);
  expect(codes('<p class="a b c d">x</p>')).toEqual(["unstyled-class"]);
});
