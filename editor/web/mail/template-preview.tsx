import { Braces, Send } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Props } from "../../../scaffolds/runtime/mail/template.js";
import type { RenderReply, RenderRequest } from "../../api.js";
import { DataField } from "../forms/data-field.js";
import { createStore, useStore } from "../state/store.js";
import { useRequest } from "../state/use-request.js";
import { Button } from "../ui/button.js";
import { CheckFindings } from "./check-findings.js";
import { MailBody } from "./mail-body.js";
import { SizeMeter } from "./size-meter.js";
import { TemplateError } from "./template-error.js";
import { TestSendDialog } from "./test-send-dialog.js";

/** The props that were edited, by template. They last while the page is open, and are never saved. */
const editedProps = createStore<ReadonlyMap<string, Props | undefined>>(new Map());

/** A template as it renders now. With `props`, those are used and can't be edited. */
export function TemplatePreview({
  propsOpen = false,
  ...given
}: RenderRequest & { propsOpen?: boolean }): ReactElement {
  const { name } = given;
  const edited = useStore(editedProps).get(name);
  const wanted = { ...given, props: given.props ?? edited };
  const { data, error: failed } = useRequest<RenderReply>("render", { body: wanted, topics: ["templates"] });
  const { mail, error = failed } = data ?? {};
  const [showProps, setShowProps] = useState(propsOpen);
  const [testing, setTesting] = useState(false);
  const setProps = (props: Props | undefined): void =>
    editedProps.set(new Map(editedProps.get()).set(name, props));

  const tools = !given.props && (
    <Button look="quiet" icon={Braces} aria-pressed={showProps} onClick={() => setShowProps(!showProps)}>
      Props
    </Button>
  );
  const subject = mail && (
    <p className="mail-subject clip" title={mail.subject}>
      <span className="muted">Subject</span> {mail.subject || <em>None</em>}
    </p>
  );
  return (
    <div className="preview-area">
      <div className="preview">
        <div className="mail">
          <MailBody mail={mail} above={subject} tools={tools}>
            {error && <TemplateError key={name} name={name} error={error} />}
          </MailBody>
          {mail && <CheckFindings name={name} />}
          <div className="mail-foot">
            {mail && <SizeMeter html={mail.html} />}
            <span className="grow" />
            <Button icon={Send} disabled={!mail} onClick={() => setTesting(true)}>
              Send a test
            </Button>
          </div>
        </div>
        {showProps && (
          <div className="preview-side form stack tight">
            <DataField
              key={name}
              label="Preview props"
              value={edited ?? mail?.previewProps}
              onChange={setProps}
            />
            <p className="note">For this preview and its tests. Not saved.</p>
            {edited && (
              <div className="row">
                <Button onClick={() => setProps(undefined)}>Reset to the sample props</Button>
              </div>
            )}
          </div>
        )}
      </div>
      {testing && <TestSendDialog mail={wanted} onClose={() => setTesting(false)} />}
    </div>
  );
}
