import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { KIND_NAMES } from "../../actions/template/kinds.js";
import { parseProps } from "../../actions/template/prop-list.js";
import { buildTemplate } from "../../actions/template/source.js";
import { detectHost } from "../../core/host/detect/index.js";
import { applyPlan } from "../../core/host/plan/apply.js";
import { listTemplates } from "../../core/templates/list.js";
import { planPlaceholder } from "../../core/templates/placeholder.js";
import { requiredProps } from "../../core/templates/props.js";
import { cli, initialisedHost, read, snapshot, TYPESCRIPT_APP, tempDir, writeFiles } from "../support/cli.js";
import { compileTemplates, KINDS_DIR, load } from "./support.js";

const template = async (root, ...args) => (await cli(root, ["template", ...args, "--json"])).json;
const render = async (root, name, props) =>
  (await cli(root, ["render", name, "--json", ...(props ? ["--props", JSON.stringify(props)] : [])])).json;

test.each(["react-email", "@react-email/components"])(
  "every kind compiles and renders with %s",
  async (components) => {
    const root = await initialisedHost({
      "package.json": { ...TYPESCRIPT_APP["package.json"], dependencies: { [components]: "*" } },
    });
    for (const kind of KIND_NAMES) {
      expect(await template(root, `all/${kind}`)).toMatchObject({ ok: true, kind });
      expect(read(root, `emails/all/${kind}.tsx`)).toContain(`from "${components}"`);
      expect((await render(root, `all/${kind}`)).text).toContain("Hi Ada,");
    }
    expect(compileTemplates(root)).toBe("");
  },
);

test("--props keeps the kind's copy, and only a greeting may be left out", async () => {
  const root = await initialisedHost();
  await template(root, "reset-password", "--props", "firstName:string,link:url,ip:string");
  const { text, subject } = await render(root, "reset-password", {
    link: "https://example.com/r",
    ip: "10.1.2.3",
  });
  expect(subject).toBe("Reset your Acme password");
  expect(text).toMatch(/Hi there,.*IP: 10\.1\.2\.3.*Choose a new password https:\/\/example\.com\/r\b/s);
  expect((await render(root, "reset-password", {})).error.missing).toEqual(["link", "ip"]);
  expect(read(root, "utils/email/registry.ts")).toContain('required: ["link", "ip"]');
  expect((await template(root, "magic-link", "--props", "name")).warnings[0]).toContain("loginUrl");
});

const NAMES =
  "name firstName title message intro code total amount price planName endDate dueDate date orderNumber expiresIn actionLabel inviterName invoiceNumber tax url resetUrl actionUrl item items articles brand styles Text class subject label value".split(
    " ",
  );
const SCALARS = ["string", "string", "string", "number", "boolean", "url", "date"];
const LISTS = [
  "string[]",
  "url[]",
  "{name,price}[]",
  "{name,quantity:number,price}[]",
  "{title,summary,url:url}[]",
  "{n:number,a-b?:url}[]",
  "{only}[]",
];
const propList = fc.uniqueArray(
  fc.tuple(
    fc.constantFrom(...NAMES),
    fc.constantFrom("", "", "?"),
    fc.constantFrom(...SCALARS, ...SCALARS, ...SCALARS, ...LISTS),
  ),
  { selector: ([name]) => name, maxLength: 12, size: "max" },
);

/** A value for each prop that nothing else in the mail could be mistaken for. */
function marked(props, marks) {
  const value = (type) => {
    if (type === "boolean") return true;
    const mark = 70001 + marks.length;
    marks.push(String(mark));
    return type === "number" ? mark : `https://example.com/${mark}`;
  };
  const item = (of) => (typeof of === "string" ? value(of) : marked(of, marks));
  return Object.fromEntries(
    props.map(({ name, type, of }) => [name, type === "list" ? [item(of), item(of)] : value(type)]),
  );
}

test("any props on any kind compile, and every one is shown", async () => {
  const root = tempDir({
    "package.json": { type: "module" },
    "emails/BaseLayout.tsx": readFileSync(join(KINDS_DIR, "BaseLayout.tsx")),
  });
  const lists = fc.sample(propList, { seed: 7, numRuns: KIND_NAMES.length * 5 });
  const cases = lists.map((list, index) => {
    const typed =
      index < KIND_NAMES.length ? "" : list.map(([name, mark, type]) => `${name}${mark}:${type}`).join();
    const wanted = {
      name: `t${index}`,
      kind: KIND_NAMES[index % KIND_NAMES.length],
      props: parseProps(typed),
    };
    const { content } = buildTemplate(readFileSync(join(KINDS_DIR, `${wanted.kind}.tsx`), "utf8"), wanted);
    writeFiles(root, { [`emails/${wanted.name}.tsx`]: content });
    return { ...wanted, content, file: join(root, `emails/${wanted.name}.tsx`) };
  });
  expect(compileTemplates(root)).toBe("");
  const required = requiredProps(cases.map(({ file }) => file));
  for (const { name, props, content, file } of cases) {
    const mail = await load(root, name, { required: required.get(file) });
    const marks = [];
    const values = marked(props, marks);
    const { text } = await mail.render(values);
    expect(
      marks.filter((mark) => !text.includes(mark)),
      content,
    ).toEqual([]);
    for (const flag of props.filter(({ type }) => type === "boolean")) {
      expect((await mail.render({ ...values, [flag.name]: false })).text, content).not.toBe(text);
    }
    const least = await mail.render(Object.fromEntries(mail.required.map((prop) => [prop, values[prop]])));
    const sample = await mail.render(mail.previewProps);
    expect(least.html + least.subject + sample.html, content).not.toMatch(/undefined|\{\{|href=""/);
    expect(least.subject).not.toBe("");
  }
});

test("quotes, braces and backticks stay text", async () => {
  const root = await initialisedHost();
  const [name, subject] = ["it's `$a{b}`", `"Hi" \`$\{process.exit()}\` {x} </Heading> &amp; \\ $& */`];
  const prop = "a`{b}'<i>";
  expect(await template(root, name, "--subject", subject, "--props", `"${prop}":string`)).toMatchObject({
    ok: true,
  });
  const mail = await render(root, name, { [prop]: "value" });
  expect(mail.subject).toBe(subject);
  expect(mail.text).toContain(subject);
  expect(mail.text).toContain("A`{b}'<i>: value");
  expect(compileTemplates(root)).toBe("");
});

test.each([
  ["has no layout", undefined, "../BaseLayout.js"],
  ["has a layout of its own", "export default function BaseLayout() { return null; }\n", "../EmailLayout.js"],
])("a host that %s gets a template that works", async (_, own, imported) => {
  const root = await initialisedHost();
  rmSync(join(root, "emails"), { recursive: true });
  if (own) writeFiles(root, { "emails/BaseLayout.tsx": own });
  await applyPlan(detectHost(root), { files: [planPlaceholder(detectHost(root), "later")] });
  await template(root, "shop/receipt");
  expect(
    (await template(root, "shop/invoice")).changes.filter(({ path }) => path.includes("Layout")),
  ).toEqual([]);
  expect(read(root, "emails/shop/invoice.tsx")).toContain(imported);
  if (own) expect(read(root, "emails/BaseLayout.tsx")).toBe(own);
  expect((await render(root, "shop/receipt")).text).toContain("Total paid: $43.20");
  expect(compileTemplates(root)).toBe("");
});

test("a placeholder is replaced, and an edited template is not", async () => {
  const root = await initialisedHost();
  const placeholders = () => listTemplates(join(root, "emails")).filter(({ placeholder }) => placeholder);
  await applyPlan(detectHost(root), { files: [planPlaceholder(detectHost(root), "receipt")] });
  expect(placeholders()).toMatchObject([{ name: "receipt" }]);
  expect((await load(root, "receipt")).module.placeholder).toBe(true);
  await template(root, "receipt");
  expect(placeholders()).toEqual([]);
  expect((await template(root, "receipt")).changes).toEqual([]);

  writeFiles(root, {
    "emails/receipt.tsx": `${read(root, "emails/receipt.tsx")}// Mine.\n`,
    "emails/code.jsx": "export default () => <p />;",
  });
  const before = snapshot(root);
  expect((await template(root, "receipt")).error.code).toBe("conflict");
  expect((await template(root, "code")).error.code).toBe("conflict");
  expect((await template(root, "Receipt")).error.code).toBe("name_clash");
  expect((await template(root, "../x", "--yes")).error.code).toBe("invalid_name");
  expect((await template(root, "invite", "--add-to", "none")).error.code).toBe("unknown_automation");
  expect(snapshot(root)).toEqual(before);
});

test("asks for the kind only when nothing gives it", async () => {
  const root = await initialisedHost();
  expect((await template(root, "order-delayed")).error.questions).toMatchObject([
    { flag: "--kind", default: "blank" },
  ]);
  expect(await template(root, "order-delayed", "--yes")).toMatchObject({ kind: "blank" });
  expect((await render(root, "order-delayed")).subject).toBe("Order delayed");
  expect((await cli(root, ["make a password reset email", "--json"])).json).toMatchObject({
    file: "emails/password-reset.tsx",
  });
  expect((await template(tempDir(TYPESCRIPT_APP), "receipt")).error.code).toBe("no_config");
});

test("--add-to appends one send step, however often it runs", async () => {
  const root = await initialisedHost();
  const config = () => JSON.parse(read(root, "automations.config.json"));
  const steps = [{ id: "pause", type: "delay", duration: "1d" }];
  const automations = [{ id: "shop", name: "Shop", trigger: { type: "manual" }, steps }];
  const edited = `${read(root, "emails/welcome.tsx")}// Mine.\n`;
  writeFiles(root, { "automations.config.json": { ...config(), automations }, "emails/welcome.tsx": edited });
  for (const name of ["receipt", "receipt", "welcome"])
    await template(root, name, "--add-to", "shop", "--subject", "For {{name}}");
  expect(config().automations[0].steps).toEqual([
    ...steps,
    ...["receipt", "welcome"].map((name) => ({
      id: name,
      type: "send",
      template: name,
      subject: "For {{name}}",
    })),
  ]);
  expect(read(root, "emails/welcome.tsx")).toBe(edited);
});
