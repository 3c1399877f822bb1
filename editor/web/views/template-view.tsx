import type { ReactElement } from "react";
import { ComposeButton } from "../compose/links.js";
import { TemplatePreview } from "../mail/template-preview.js";
import { TopBar } from "../shell/top-bar.js";
import { useWorkspace } from "../state/workspace.js";

export function TemplateView({ name: given }: { name: string | undefined }): ReactElement {
  const { templates } = useWorkspace();
  const name = given ?? templates[0]?.name ?? "";
  return (
    <>
      <TopBar title={name || "Templates"} actions={<ComposeButton name={name} />}>
        <code className="muted clip">{templates.find((template) => template.name === name)?.path}</code>
      </TopBar>
      <TemplatePreview name={name} propsOpen />
    </>
  );
}
