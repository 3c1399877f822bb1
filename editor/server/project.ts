import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../core/package-root.js";
import { findTemplate, templatesDir } from "../../core/templates/find.js";
import { listTemplates, type TemplateFile } from "../../core/templates/list.js";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { SAMPLE_TEMPLATES } from "./sample.js";

export const SAMPLE_DIR = join(packageRoot, "scaffolds", "emails");

export interface InitRequest {
  provider: string;
  from: string;
  install: boolean;
}

export interface ProjectOptions {
  root: string;
  env: Env;
  now(): number;
  init(request: InitRequest): Promise<void>;
}

/** The host as the editor sees it. It may gain its config and its templates while the editor is open. */
export interface Project extends ProjectOptions {
  configFile: string;
  outboxDir: string;
  isSample(): boolean;
  templatesDir(): string;
  templates(): TemplateFile[];
  template(name: string): TemplateFile;
  /** Drops what is known of the templates. */
  refresh(): void;
}

export function createProject(options: ProjectOptions): Project {
  const { root } = options;
  const configFile = join(root, CONFIG_FILE);
  const isSample = (): boolean => !existsSync(configFile);
  let dir = templatesDir(root);
  let known: TemplateFile[] | undefined;

  function list(): TemplateFile[] {
    const own = listTemplates(dir);
    const lent = isSample() ? SAMPLE_TEMPLATES.filter((name) => !own.some((its) => its.name === name)) : [];
    const samples = lent.map((name) => ({ name, file: join(SAMPLE_DIR, `${name}.tsx`), placeholder: false }));
    return [...own, ...samples];
  }
  const templates = (): TemplateFile[] => (known ??= list());

  return {
    ...options,
    configFile,
    outboxDir: join(root, ".email", "outbox"),
    isSample,
    templatesDir: () => dir,
    templates,
    template: (name) => templates().find((other) => other.name === name) ?? findTemplate(dir, name),
    refresh() {
      known = undefined;
      try {
        dir = templatesDir(root);
      } catch {
        // A package.json in the middle of an edit doesn't move the templates.
      }
    },
  };
}
