import { createElement as h, Suspense } from "react";
import { expect, test } from "vitest";
import { renderEmail } from "./render-email.js";

const template = (component, { subject, required = [] } = {}) => ({
  module: { default: component, subject },
  required,
});
const greeting = ({ name }) => h("p", null, "Hi ", name);
const throws = () => {
  throw new Error("boom");
};

test("renders the component once for both parts", async () => {
  let renders = 0;
  const mail = await renderEmail(
    template(() => h("p", null, `Render ${++renders}`)),
    {},
  );
  expect(mail).toMatchObject({
    subject: "",
    text: "Render 1",
    html: expect.stringContaining("<p>Render 1</p>"),
  });
  expect(renders).toBe(1);
});

test("the caller's subject beats the template's, and both are filled", async () => {
  const hello = template(greeting, { subject: "Hi {{user.name}}" });
  const props = { user: { name: "{{secret}}" }, secret: "x" };
  expect((await renderEmail(hello, props)).subject).toBe("Hi {{secret}}");
  expect((await renderEmail(hello, props, { subject: "Re: {{secret}}" })).subject).toBe("Re: x");
});

test("a subject is one well-formed line", async () => {
  const mail = await renderEmail(template(greeting, { subject: "{{name}}\n" }), {
    name: "a\r\n\u2028b\uD83D",
  });
  expect(mail.subject).toBe("a b\uFFFD");
});

test.each([[{}], [{ url: undefined }], [{ url: null }], [{ url: "" }]])(
  "%j lacks a required prop",
  async (props) => {
    await expect(
      renderEmail(template(greeting, { required: ["url"] }), props, { name: "reset" }),
    ).rejects.toMatchObject({
      code: "missing_props",
      message: 'The template "reset" needs url.',
      details: { missing: ["url"] },
    });
  },
);

test("0, false and an empty list are values", async () => {
  const mail = await renderEmail(template(greeting, { required: ["a", "b", "c"] }), {
    a: 0,
    b: false,
    c: [],
  });
  expect(mail.text).toBe("Hi");
});

test.each([
  ["at the top", throws],
  ["inside Suspense", () => h(Suspense, { fallback: "Loading" }, h(throws))],
  ["after waiting", async () => throws(await Promise.resolve())],
])("a component that throws %s fails the render", async (_, component) => {
  await expect(renderEmail(template(component), {})).rejects.toMatchObject({
    code: "render_failed",
    message: expect.stringContaining("boom"),
  });
});
