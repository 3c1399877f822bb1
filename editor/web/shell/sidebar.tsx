import { Inbox, Keyboard, Monitor, Moon, Plus, Sun, UserSearch } from "lucide-react";
import { type ReactElement, useState } from "react";
import { route } from "../state/route.js";
import { useStore } from "../state/store.js";
import { type Theme, theme } from "../state/theme.js";
import { useKeys } from "../state/use-keys.js";
import { useRequest } from "../state/use-request.js";
import { useWorkspace } from "../state/workspace.js";
import { IconButton } from "../ui/icon-button.js";
import { Link } from "../ui/link.js";
import { Segmented } from "../ui/segmented.js";
import { AutomationItem } from "./automation-item.js";
import { NewAutomationDialog } from "./new-automation-dialog.js";
import { ShortcutsDialog } from "./shortcuts-dialog.js";
import { TemplateList } from "./template-list.js";

export function Sidebar(): ReactElement {
  const { project, automations, file } = useWorkspace();
  const { page } = useStore(route);
  const mails = useRequest<number>("outbox/count", { topics: ["outbox"] }).data;
  const [dialog, setDialog] = useState<"new" | "keys">();
  const close = (): void => setDialog(undefined);
  useKeys({ "?": () => setDialog("keys") });
  return (
    <nav className="sidebar" aria-label="Project">
      <div className="brand">
        <img src="/assets/icon.svg" alt="" />
        <strong className="clip">{project.name}</strong>
      </div>
      <div className="sidebar-lists">
        <div>
          <Link className="nav-item" to={{ page: "inbox" }} current={page === "inbox"}>
            <Inbox />
            <span className="clip">Inbox</span>
            {mails ? <span className="count">{mails}</span> : null}
          </Link>
          <Link className="nav-item" to={{ page: "recipients" }} current={page === "recipients"}>
            <UserSearch />
            Recipients
          </Link>
        </div>
        <section>
          <div className="row spread">
            <h2>Automations</h2>
            <IconButton
              icon={Plus}
              label="New automation"
              disabled={!file.draft}
              onClick={() => setDialog("new")}
            />
          </div>
          <ul>
            {automations.map((automation) => (
              <AutomationItem key={automation.id} automation={automation} />
            ))}
          </ul>
          {automations.length === 0 && <p>{file.draft ? "None yet." : "They can’t be read."}</p>}
        </section>
        <TemplateList />
      </div>
      <div className="sidebar-foot row spread">
        <Segmented<Theme>
          label="Theme"
          value={useStore(theme)}
          onChange={theme.set}
          options={[
            { value: "light", label: "Light", icon: Sun },
            { value: "dark", label: "Dark", icon: Moon },
            { value: "system", label: "Same as the system", icon: Monitor },
          ]}
        />
        <IconButton icon={Keyboard} label="Keyboard shortcuts" keys="?" onClick={() => setDialog("keys")} />
      </div>
      {dialog === "new" && <NewAutomationDialog onClose={close} />}
      {dialog === "keys" && <ShortcutsDialog onClose={close} />}
    </nav>
  );
}
