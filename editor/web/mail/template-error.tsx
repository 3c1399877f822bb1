import { FileQuestion, FileWarning } from "lucide-react";
import type { ReactElement } from "react";
import type { Failure } from "../../api.js";
import { changed } from "../state/live.js";
import { useCommand } from "../state/use-command.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { Empty } from "../ui/empty.js";
import { FailureText } from "../ui/failure-text.js";
import { Notice } from "../ui/notice.js";

export function TemplateError({ name, error }: { name: string; error: Failure }): ReactElement {
  const { project } = useWorkspace();
  const placeholder = useCommand("placeholder");
  if (error.code === "unknown_template") {
    const action = placeholder.error ? (
      <Notice tone="error">
        <FailureText failure={placeholder.error} />
      </Notice>
    ) : (
      <Button
        disabled={placeholder.busy}
        onClick={() => placeholder.run({ name }).then(() => changed("templates"))}
      >
        Create a placeholder
      </Button>
    );
    return (
      <Empty
        icon={FileQuestion}
        title={name ? `There is no template “${name}”` : "No template chosen"}
        action={name && !project.sample && action}
      >
        Choose one, or make it with <code>email-automater template</code>.
      </Empty>
    );
  }
  const place = [error.file, error.line].filter(Boolean).join(":");
  return (
    <div className="template-error stack" role="alert">
      <h3 className="row error">
        <FileWarning />
        {place ? <code>{place}</code> : "It can’t be rendered"}
      </h3>
      <pre>{error.message.replace(`${place}: `, place ? "" : ": ")}</pre>
      <p className="muted">{error.hint} The preview updates when you save the file.</p>
    </div>
  );
}
