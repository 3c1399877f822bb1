import "../no-eval.js";
import { createContext, useContext } from "react";
import type { ProjectInfo, RenderReply, TemplateInfo } from "../../api.js";
import type { Finding } from "./problems.js";
import type { DraftAutomation, DraftConfig } from "./types.js";
import type { ConfigFile } from "./use-config-file.js";

/** What every part of the page can read. */
export interface Workspace {
  project: ProjectInfo;
  templates: TemplateInfo[];
  file: ConfigFile;
  automations: DraftAutomation[];
  /** The automation that the URL names, or else the first. */
  open: DraftAutomation | undefined;
  findings: Finding[];
  /** The open automation's templates, with their sample props. */
  renders: ReadonlyMap<string, RenderReply>;
  edit(change: (config: DraftConfig) => DraftConfig, key?: string): void;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new Error("useWorkspace is used outside <App>.");
  return workspace;
}
