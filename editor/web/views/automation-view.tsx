import { FileWarning, Plus, Workflow } from "lucide-react";
import { type ReactElement, useState } from "react";
import { NewAutomationDialog } from "../shell/new-automation-dialog.js";
import { TopBar } from "../shell/top-bar.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { Empty } from "../ui/empty.js";
import { FlowEditor } from "./flow-editor.js";

export function AutomationView(): ReactElement {
  const { open, file } = useWorkspace();
  const [adding, setAdding] = useState(false);
  if (open) return <FlowEditor key={open.id} automation={open} />;
  const action = (
    <Button look="primary" icon={Plus} onClick={() => setAdding(true)}>
      Create an automation
    </Button>
  );
  return (
    <>
      <TopBar title="Automations" />
      {file.draft ? (
        <Empty icon={Workflow} title="No automations yet" action={action}>
          An automation sends the right mails at the right time: a welcome when someone signs up, a nudge two
          days later if they haven’t started.
        </Empty>
      ) : (
        <Empty icon={FileWarning} title="The automations can’t be shown">
          They will appear when you fix the file. Templates and the Inbox still work.
        </Empty>
      )}
      {adding && <NewAutomationDialog onClose={() => setAdding(false)} />}
    </>
  );
}
