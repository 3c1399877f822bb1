import { Play, Settings2 } from "lucide-react";
import { lazy, type ReactElement, Suspense } from "react";
import { SettingsPanel } from "../forms/settings-panel.js";
import { StepPanel } from "../forms/step-panel.js";
import { TriggerPanel } from "../forms/trigger-panel.js";
import { TopBar } from "../shell/top-bar.js";
import { SimulatePanel } from "../simulate/simulate-panel.js";
import { useSimulation } from "../simulate/use-simulation.js";
import { nameOf } from "../state/automations.js";
import type { DraftAutomation } from "../state/types.js";
import { useFlow } from "../state/use-flow.js";
import { Button } from "../ui/button.js";
import { Switch } from "../ui/switch.js";

// The canvas is a third of the page's code. It loads separately, so that the mail preview doesn't wait for it.
const Canvas = lazy(async () => ({ default: (await import("../canvas/canvas.js")).Canvas }));

export function FlowEditor({ automation }: { automation: DraftAutomation }): ReactElement {
  const flow = useFlow(automation);
  const simulator = useSimulation(flow);
  const { selection, step } = flow;
  const opens = (panel: "settings" | "simulate") => ({
    "aria-pressed": selection === panel,
    onClick: () => flow.select(selection === panel ? "trigger" : panel),
  });
  const actions = (
    <>
      <Button look="quiet" icon={Settings2} {...opens("settings")}>
        Settings
      </Button>
      <Button look="quiet" icon={Play} {...opens("simulate")}>
        Simulate
      </Button>
      <span className="divider" />
    </>
  );
  return (
    <>
      <TopBar title={nameOf(automation)} actions={actions} edits>
        <Switch
          label="Switched on"
          on={automation.enabled !== false}
          onChange={(on) => flow.set({ enabled: on ? undefined : false }, `enabled ${on}`)}
        />
      </TopBar>
      <div className="split">
        <Suspense fallback={<div className="canvas" />}>
          <Canvas flow={flow} simulation={simulator.data} />
        </Suspense>
        {step && <StepPanel flow={flow} step={step} />}
        {selection === "trigger" && <TriggerPanel flow={flow} />}
        {selection === "settings" && <SettingsPanel flow={flow} />}
        {selection === "simulate" && <SimulatePanel automation={automation} simulator={simulator} />}
      </div>
    </>
  );
}
