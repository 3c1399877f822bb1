import { type ReactElement, useState } from "react";
import { parseMailbox } from "../../../scaffolds/runtime/mail/address.js";
import type { RenderRequest, TestReply, TestRoute } from "../../api.js";
import { TextField } from "../forms/text-field.js";
import { useCommand } from "../state/use-command.js";
import { useRequest } from "../state/use-request.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { Dialog } from "../ui/dialog.js";
import { FailureText } from "../ui/failure-text.js";
import { Link } from "../ui/link.js";
import { Notice } from "../ui/notice.js";

const LAST_ADDRESS = "email-automater.v1.test-address";

export function TestSendDialog({ mail, onClose }: { mail: RenderRequest; onClose(): void }): ReactElement {
  const { providers } = useWorkspace().project;
  const route = useRequest<TestRoute>("test-send").data;
  const { busy, error, run } = useCommand<TestReply>("test-send");
  const [to, setTo] = useState(localStorage.getItem(LAST_ADDRESS) ?? "");
  const [sent, setSent] = useState<TestReply>();
  const disabled = busy || !parseMailbox(to);

  async function send(real: boolean): Promise<void> {
    localStorage.setItem(LAST_ADDRESS, to);
    setSent(undefined);
    setSent(await run({ ...mail, to, real }));
  }

  const provider = route?.provider && providers[route.provider];
  const help = provider
    ? `${provider} would send a real mail, from ${route?.from}.`
    : route && "No provider is in use here, so nothing leaves this machine.";
  return (
    // Enter sends to the Inbox. A real mail takes a press of its own button.
    <Dialog title="Send a test" onClose={onClose} onSubmit={() => send(false)}>
      <TextField label="To" value={to} placeholder="you@example.com" help={help} onChange={setTo} />
      {error && (
        <Notice tone="error">
          <FailureText failure={error} />
        </Notice>
      )}
      {sent?.via === "outbox" && (
        <Notice tone="success">
          It is in the <Link to={{ page: "inbox" }}>Inbox</Link>. Nothing went to {sent.to}.
        </Notice>
      )}
      {sent && sent.via !== "outbox" && (
        <Notice tone="success">
          Sent to {sent.to} through {providers[sent.via]}.
        </Notice>
      )}
      <div className="row end">
        {provider && (
          <Button disabled={disabled} onClick={() => send(true)}>
            Send for real through {provider}
          </Button>
        )}
        <Button type="submit" look="primary" disabled={disabled}>
          Send to the Inbox
        </Button>
      </div>
    </Dialog>
  );
}
