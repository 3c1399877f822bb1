import { type ComponentType, lazy, type ReactElement, Suspense, useEffect, useMemo } from "react";
import type { ProjectInfo, TemplateInfo } from "../../api.js";
import { configFindings, templateFindings } from "../state/problems.js";
import { type Page, route } from "../state/route.js";
import { useStore } from "../state/store.js";
import { useConfigFile } from "../state/use-config-file.js";
import { useRenders } from "../state/use-renders.js";
import { useRequest } from "../state/use-request.js";
import { type Workspace, WorkspaceContext } from "../state/workspace.js";
import { Menu } from "../ui/menu.js";
import { AutomationView } from "../views/automation-view.js";
import { InboxView } from "../views/inbox-view.js";
import { RecipientView } from "../views/recipient-view.js";
import { TemplateView } from "../views/template-view.js";
import { Banners } from "./banners.js";
import { Boundary } from "./boundary.js";
import { Sidebar } from "./sidebar.js";
import { Toaster } from "./toaster.js";

/** Load a large view with `lazy(() => import(…))`, so that the build gives it its own file. */
const VIEWS: Record<Page, ComponentType<{ name: string | undefined }>> = {
  automations: AutomationView,
  templates: TemplateView,
  compose: lazy(() => import("../compose/view.js")),
  inbox: InboxView,
  recipients: RecipientView,
};

export function App(): ReactElement | null {
  const { page, name } = useStore(route);
  const project = useRequest<ProjectInfo>("project", { topics: ["config"] }).data;
  const listed = useRequest<TemplateInfo[]>("templates", { topics: ["templates", "config"] });
  const file = useConfigFile();
  const config = file.draft?.config;
  const automations = config?.automations ?? [];
  const open =
    page === "automations" ? (automations.find(({ id }) => id === name) ?? automations[0]) : undefined;
  const renders = useRenders(
    open?.steps.flatMap((step) => (step.type === "send" ? step.template : [])) ?? [],
  );
  const errors = useMemo(() => (config ? configFindings(config) : []), [config]);
  useEffect(() => {
    document.title = `${file.dirty ? "• " : ""}${project?.name ?? ""} email`;
  }, [file.dirty, project?.name]);
  if (!project || !(listed.data || listed.error) || !(config || file.broken)) return null;

  const templates = listed.data ?? [];
  const workspace: Workspace = {
    project,
    templates,
    file,
    automations,
    open,
    renders,
    findings: [...errors, ...(config ? templateFindings(config, templates, renders) : [])],
    edit: (change, key) => file.dispatch({ type: "edit", change, key }),
  };
  const View = VIEWS[page];
  return (
    <WorkspaceContext value={workspace}>
      <div className="app">
        <a className="skip" href="#main">
          Skip to the content
        </a>
        <Sidebar />
        <main id="main" tabIndex={-1}>
          <Banners />
          <Boundary key={page}>
            <Suspense>
              <View name={name} />
            </Suspense>
          </Boundary>
        </main>
      </div>
      <Menu />
      <Toaster />
    </WorkspaceContext>
  );
}
