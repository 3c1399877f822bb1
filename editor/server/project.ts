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

/** The host as the editor sees it. Its config and templates may be created while the editor is open. */
export interface Project extends ProjectOptions {
  configFile: string;
  outboxDir: string;
  /** True while the host has no config, so that the editor shows a sample. */
  isSample(): boolean;
  templatesDir(): string;
  templates(): TemplateFile[];
  template(name: string): TemplateFile;
  /** Clears the cached list of templates. */
  refresh(): void;
}

export function createProject(options: ProjectOptions): Project {
  const { root } = options;
  const configFile = join(root, CONFIG_FILE);
  const isSample = (): boolean => !existsSync(configFile);
  let dir = templatesDir(root);
  let cached: TemplateFile[] | undefined;

  function list(): TemplateFile[] {
    const own = listTemplates(dir);
    const samples = (isSample() ? SAMPLE_TEMPLATES : [])
      .filter((name) => !own.some((template) => template.name === name))
      .map((name) => ({ name, file: join(SAMPLE_DIR, `${name}.tsx`), placeholder: false }));
    return [...own, ...samples];
  }
  const templates = (): TemplateFile[] => (cached ??= list());

  return {
    ...options,
    configFile,
    outboxDir: join(root, ".email", "outbox"),
    isSample,
    templatesDir: () => dir,
    templates,
    template: (name) => templates().find((other) => other.name === name) ?? findTemplate(dir, name),
    refresh() {
      cached = undefined;
      try {
        dir = templatesDir(root);
      } catch {
        // package.json may be invalid while someone edits it. The last folder is kept.
      }
    },
  };
}
