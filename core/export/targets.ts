import { readFileSync } from "node:fs";
import type { Project } from "ts-morph";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { LoadedTemplate } from "../templates/load.js";
import { type Compiled, compile } from "./compile.js";
import type { Delimiters } from "./document/parts.js";
import { allParts } from "./document/parts.js";
import { GO_RUNTIME, goFiles, goName, goRuntime, goStem } from "./go/index.js";
import { packageName } from "./go/names.js";
import { printHandlebars } from "./handlebars.js";
import { readProps } from "./props.js";
import { HELPERS_SOURCE, verify } from "./verify.js";

export interface Settings {
  format: "go" | "handlebars" | "html";
  /** Absolute. */
  out: string;
  delimiters?: Delimiters | undefined;
  pretty?: boolean | undefined;
}

interface Written {
  /** By their path in the `--out` folder. */
  files: Record<string, string>;
  warnings: string[];
}

export interface Target {
  /** Matches the endings of this format's files. A file's name without the ending is its template's stem. */
  ending: RegExp;
  /** The file that its templates share. */
  shared?: string;
  stem(name: string): string;
  /** Two templates clash if this is the same for both. */
  identity(name: string): string;
  write(template: LoadedTemplate, project: Project): Promise<Written>;
}

const HELPERS = "helpers.cjs";

async function compileChecked(
  template: LoadedTemplate,
  project: Project,
  delimiters?: Delimiters,
): Promise<Compiled> {
  const compiled = await compile(template, readProps(project, template), delimiters);
  return { ...compiled, warnings: [...compiled.warnings, ...(await verify(template, compiled))] };
}

function go({ out, delimiters }: Settings, names: string[]): Target {
  const name = packageName(out);
  return {
    ending: /\.go$|\.(subject|html|txt)\.tmpl$/,
    shared: GO_RUNTIME,
    stem: goStem,
    identity: (template) => goName(template).toLowerCase(),
    async write(template, project) {
      const mail = await compileChecked(template, project, delimiters);
      const copy = allParts(mail.text).filter((part) => typeof part === "string");
      const marker = delimiters ? undefined : /\(\(\s*\.\w+\s*\)\)/.exec(copy.join(" "))?.[0];
      const hint = `${template.name} holds ${marker}, which is kept as text. To have Go fill it, pass --delims "((,))".`;
      return {
        files: { [GO_RUNTIME]: goRuntime(name), ...goFiles(mail, name, delimiters ?? ["{{", "}}"], names) },
        warnings: [...mail.warnings, ...(marker ? [hint] : [])],
      };
    },
  };
}

const BY_NAME = {
  stem: (name: string): string => name,
  identity: (name: string): string => name.toLowerCase(),
};

const handlebars = (): Target => ({
  ...BY_NAME,
  ending: /\.(subject|html|txt)\.hbs$|\.cjs$/,
  shared: HELPERS,
  async write(template, project) {
    const mail = await compileChecked(template, project);
    const { subject, html, text, needsHelpers } = printHandlebars(mail);
    const { name } = template;
    const files = { [`${name}.subject.hbs`]: subject, [`${name}.html.hbs`]: html, [`${name}.txt.hbs`]: text };
    if (needsHelpers)
      files[HELPERS] = readFileSync(HELPERS_SOURCE, "utf8").replace(/^\/\*\* @type.*\r?\n/m, "");
    return { files, warnings: mail.warnings };
  },
});

const html = ({ pretty }: Settings): Target => ({
  ...BY_NAME,
  ending: /\.(html|txt)$/,
  async write({ name, render, previewProps }) {
    const mail = await render(previewProps).catch((error: unknown) => {
      if (!isEmailError(error) || error.code !== "missing_props") throw error;
      throw new EmailError(
        error.code,
        error.message,
        "Give it sample values in PreviewProps.",
        error.details,
      );
    });
    const source = pretty ? await (await import("@react-email/render")).pretty(mail.html) : mail.html;
    return { files: { [`${name}.html`]: source, [`${name}.txt`]: mail.text }, warnings: [] };
  },
});

/** `names` are those of all templates in the folder, exported this time or not. */
export const targetFor = (settings: Settings, names: string[]): Target =>
  ({ go, handlebars, html })[settings.format](settings, names);
