import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { KIND_NAMES } from "../../actions/template/kinds.js";
import { readProps } from "../../core/export/props.js";
import { packageRoot } from "../../core/package-root.js";
import { listTemplates } from "../../core/templates/list.js";
import { loadTemplate } from "../../core/templates/load.js";
import { createProject, requiredProps } from "../../core/templates/props.js";
import { tempDir } from "../support/cli.js";
import {
  arbitraryProps,
  expectSameMail,
  exportTo,
  GO_MODULE,
  renderInGo,
  renderInHandlebars,
} from "./support.js";

function appFrom(folder) {
  const root = tempDir(GO_MODULE);
  cpSync(join(packageRoot, folder), join(root, "emails"), { recursive: true });
  return root;
}

/** Each template's preview props and `numRuns` random ones, with what React makes of them. */
async function casesOf(root, numRuns) {
  const found = listTemplates(join(root, "emails")).filter(({ placeholder }) => !placeholder);
  const [project, required] = [createProject(), requiredProps(found.map(({ file }) => file))];
  const cases = [];
  for (const one of found) {
    const template = await loadTemplate(one, { required: required.get(one.file) });
    const random = fc.sample(arbitraryProps(readProps(project, template)), { seed: 9, numRuns });
    const samples = template.module.default.PreviewProps ? [template.previewProps] : [];
    for (const props of [...samples, ...random])
      cases.push({
        name: one.name,
        props,
        sample: samples.includes(props),
        expected: await template.render(props),
      });
  }
  return cases;
}

async function expectSame(root, cases, format, ...flags) {
  const { json } = await exportTo(root, format, ...flags);
  expect(json.problems).toEqual([]);
  expect(json.warnings?.filter((warning) => !warning.includes("placeholder")) ?? []).toEqual([]);
  const inputs = cases.map(({ name, props }) => ({ name, props }));
  const mails = await (format === "go" ? renderInGo : renderInHandlebars)(root, inputs);
  expect(mails).toHaveLength(cases.length);
  for (const [at, mail] of mails.entries())
    expectSameMail(mail, cases[at].expected, `${format} ${JSON.stringify(inputs[at])}`);
  return mails;
}

test("every kind reads the same from Go and Handlebars as from React", async () => {
  const root = appFrom("scaffolds/emails");
  const cases = await casesOf(root, 20);
  expect(cases.map(({ name }) => name)).toEqual(expect.arrayContaining(KIND_NAMES));
  for (const format of ["go", "handlebars"]) {
    const mails = await expectSame(root, cases, format);
    // Where no value holds white space of its own, the text is the same to the last line break.
    for (const [at, { sample, expected }] of cases.entries())
      if (sample) expect(mails[at].text).toBe(expected.text);
  }
});

test("so do Tailwind, lists, statements, braces in the copy and untyped props, with any delimiters", async () => {
  const root = appFrom("tests/export/emails");
  const cases = await casesOf(root, 60);
  const orders = cases.filter(({ name }) => name === "order").map(({ props }) => props);
  expect(new Set(orders.map(({ items }) => items.length))).toEqual(new Set([0, 1, 2, 3]));
  expect(new Set(orders.map(({ showTotal }) => showTotal))).toEqual(new Set([true, false, undefined]));
  await expectSame(root, cases, "handlebars");
  await expectSame(root, cases, "go");
  await expectSame(root, cases, "go", "--delims", "((,))");
});
