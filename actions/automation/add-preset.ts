import { addAutomation, replaceAutomation } from "../../core/host/config/write.js";
import { detectHost } from "../../core/host/detect/index.js";
import { copyScaffold } from "../../core/host/generate/copy.js";
import { placeOf } from "../../core/host/generate/scaffold-paths.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { planLayout } from "../../core/templates/layout.js";
import type { TimelineEntry } from "../../scaffolds/runtime/engine/simulate.js";
import { propsOf } from "../../scaffolds/runtime/engine/step.js";
import type { Context, Result } from "../action.js";
import { drawAutomation } from "./draw.js";
import { PRESETS, type PresetName, scaffoldOf } from "./presets.js";
import { checkNewNames, saved } from "./save.js";
import { withSubjects } from "./subjects.js";
import { missingTemplates, templatesOf } from "./templates.js";

/** Adds a ready-made sequence, and those of its templates that the host lacks. */
export async function addPreset(
  { cwd, env, terminal }: Context,
  name: PresetName,
  replace: boolean,
): Promise<Result> {
  const { automation, sampleData, wiring } = PRESETS[name];
  const config = (replace ? replaceAutomation : addAutomation)(cwd, automation);
  const host = detectHost(cwd);
  const missing = missingTemplates(automation, templatesOf(host));
  checkNewNames(host, missing);
  const { swaps, files: layout, warnings } = planLayout(host);
  const templates = missing.map(({ name }): FileChange => {
    const scaffold = scaffoldOf(name);
    return {
      path: placeOf(host, scaffold),
      content: copyScaffold(host, scaffold, { swaps }),
      policy: "requested",
    };
  });
  const result = await saved(
    host,
    automation,
    [config, ...(missing.length > 0 ? layout : []), ...templates],
    [],
  );
  // A template that the host already has may want other props than the preset's own.
  const keptSends = automation.steps.flatMap((step): TimelineEntry | [] => {
    if (step.type !== "send" || missing.some(({ name }) => name === step.template)) return [];
    const { id: stepId, type, template, subject } = step;
    return {
      at: "",
      outcome: "sent",
      why: "",
      stepId,
      type,
      template,
      subject,
      props: propsOf(step, sampleData),
    };
  });
  const drawing = drawAutomation(automation, undefined, terminal.paint);
  return {
    ...result,
    warnings: [...warnings, ...(await withSubjects(keptSends, host, env)).warnings],
    data: { ...result.data, preset: name, automation, sampleData, wiring },
    text: `${drawing}\n\nIts trigger takes data such as ${JSON.stringify(sampleData)}.\n${wiring}`,
  };
}
