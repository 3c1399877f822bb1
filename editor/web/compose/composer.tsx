import type { AnyExtension } from "@tiptap/core";
import { type ReactElement, useEffect, useState } from "react";
import type { Opened } from "../../compose/document.js";
import { useKeys } from "../state/use-keys.js";
import { useRenders } from "../state/use-renders.js";
import { useWorkspace } from "../state/workspace.js";
import { ComposeBar } from "./compose-bar.js";
import { ComposeNotices } from "./compose-notices.js";
import { externalPaths, pathsIn } from "./menus/known-paths.js";
import { PreviewPanel } from "./panel/preview-panel.js";
import { Paper } from "./paper.js";
import { useMail } from "./use-mail.js";
import { useSave } from "./use-save.js";

/** In a narrower window the preview starts closed, to leave space for the text. */
const MIN_WIDTH_FOR_PREVIEW = 1200;

/** Every mail of a run gets the run's data. So this mail can use any variable that the other steps use. */
function useAutomationPaths(name: string): string[] {
  const sends = (steps: { type: string; template?: string }[]): string[] =>
    steps.flatMap((step) => step.template ?? []);
  const senders = useWorkspace().automations.filter(({ steps }) => sends(steps).includes(name));
  const steps = senders.flatMap((automation) => automation.steps);
  const renders = useRenders(sends(steps).filter((other) => other !== name));
  return [
    ...steps.flatMap((step) =>
      step.type === "send" && step.template === name ? Object.keys(step.props ?? {}) : [],
    ),
    ...pathsIn(steps),
    ...[...renders.values()].flatMap(({ mail }) => Object.keys(mail?.previewProps ?? {})),
  ];
}

interface ComposerProps {
  opened: Opened;
  extensions: AnyExtension[];
  onDiscard(): void;
}

export function Composer({ opened, extensions, onDiscard }: ComposerProps): ReactElement {
  const mail = useMail(opened, extensions);
  const saving = useSave(opened, mail);
  const [previewing, setPreviewing] = useState(innerWidth >= MIN_WIDTH_FOR_PREVIEW);
  const { subject, previewText } = mail.document;
  const fromAutomations = useAutomationPaths(opened.name);
  useEffect(() => externalPaths.set([...pathsIn([subject, previewText]), ...fromAutomations]));
  useKeys({ "mod+s": () => saving.save() });
  const onDisk = !mail.dirty && saving.template === "composed";
  const hostMarks = extensions.filter(({ type }) => type === "mark").map(({ name }) => name);
  return (
    <>
      <ComposeBar {...{ opened, mail, saving, onDisk, previewing }} onPreviewing={setPreviewing} />
      <ComposeNotices {...{ opened, mail, saving, onDiscard }} />
      <div className="split">
        <Paper {...{ opened, mail, hostMarks }} />
        {previewing && <PreviewPanel {...{ opened, mail, onDisk }} />}
      </div>
    </>
  );
}
