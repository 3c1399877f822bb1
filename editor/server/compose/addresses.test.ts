import { expect, test } from "vitest";
import { resolveAddresses } from "./addresses.js";

const OWN = `/email/${"a".repeat(20)}.png`;
const markupOf = (props) => [{ type: "element", tag: "a", from: "", props, filled: [], children: [] }];

test.each([
  [{ src: OWN }, "EMAIL_IMAGE_BASE_URL"],
  [{ src: "logo.png" }, "not a full address"],
  [{ src: "http://localhost:3000/a.png" }, "private network"],
  [{ src: "http://[::1]/a.png" }, "private network"],
  [{ src: "http://172.20.0.4/a.png" }, "private network"],
  [{ src: "data:image/png;base64,AAAA" }, "embedded"],
  [{ src: "https://acme.dev/a.webp?v=1" }, "WEBP"],
  [{ href: "" }, "no address yet"],
  [{ href: "/pricing" }, "not a full address"],
])("%o is warned of", (props, words) => {
  expect(resolveAddresses(markupOf(props), {})).toEqual([expect.stringContaining(words)]);
});

test.each([
  "https://acme.dev/{{id}}",
  "{{url}}",
  "https://{{shop}}.acme.dev",
  "mailto:a@acme.dev",
  "tel:123",
])("a link to %s is not", (href) => expect(resolveAddresses(markupOf({ href }), {})).toEqual([]));

test("an uploaded image gets the base address, which is checked too", () => {
  const markup = markupOf({ src: OWN });
  expect(resolveAddresses(markup, { EMAIL_IMAGE_BASE_URL: "http://localhost:3000/" })).toHaveLength(1);
  expect(markup[0].props.src).toBe(`http://localhost:3000${OWN}`);
});
