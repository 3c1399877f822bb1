import type { RunningConfig } from "../config/schema.js";
import { unsubscribeLink } from "../consent/token.js";
import { fingerprint } from "../mail/hash.js";
import type { Engine } from "./engine.js";
import { QUEUED } from "./queued-mail.js";
import { isMarketing } from "./step.js";
import type { Store } from "./store.js";

// When this process can't execute a run, it pauses the run under a named hold. A process that can execute it lifts the hold.
// So two versions of an app can share a store while one replaces the other.

/** How long a held run sleeps if nobody lifts its hold. */
export const HOLD_MS = 24 * 3_600_000;
export const UNSUBSCRIBE_HOLD = "hold:unsubscribe-settings";

/** For a template that throws. Only a new process can have a fixed one, so each lifts this hold as it starts. */
export const RENDER_HOLD = "hold:render";

export function automationHold(id: string): string {
  return `hold:automation:${id}`;
}

export function templateHold(name: string): string {
  return `hold:template:${name}`;
}

function enabledIds({ automations }: RunningConfig): string[] {
  return automations.filter(({ enabled }) => enabled !== false).map(({ id }) => id);
}

export async function liftHolds({ config, env, mailer, store, now }: Engine, isNew: boolean): Promise<void> {
  const ids = [...enabledIds(config()), QUEUED.id];
  const holds = [...ids.map(automationHold), ...mailer.sendable().map(templateHold)];
  if (isNew) holds.push(RENDER_HOLD);
  if (unsubscribeLink(env, { address: "", issuedAt: 0 })) holds.push(UNSUBSCRIBE_HOLD);
  await store.wakeRuns({ holds }, now());
}

/** Wakes the runs of automations that are newly off or gone, so that they are paused or cancelled now. */
async function registerConfig(
  store: Store,
  config: RunningConfig,
  seenAt: number,
  now: number,
): Promise<number> {
  const ids = config.automations.map(({ id }) => id).sort();
  const enabled = enabledIds(config);
  const key = `deployed:${fingerprint(ids)}`;
  const [first, last] = await Promise.all([store.getEntry(key), store.getEntry("automations")]);
  if (!first) await store.setEntry(key, { value: String(seenAt) }, { value: undefined });

  const transactional = config.automations.filter((each) => !isMarketing(each)).map(({ id }) => id);
  const value = JSON.stringify({ ids, enabled, transactional });
  if (last?.value !== value) {
    const before: { ids: string[]; enabled: string[]; transactional?: string[] } = JSON.parse(
      last?.value ?? value,
    );
    if (String(before.transactional ?? "") !== String(transactional)) await store.rankRuns(transactional);
    const gone = before.ids.filter((id) => !ids.includes(id));
    const off = before.enabled.filter((id) => !enabled.includes(id));
    await store.wakeRuns({ automationIds: [...gone, ...off] }, now);
    await store.setEntry("automations", { value });
  }
  return first ? Number(first.value) : seenAt;
}

/** Tells the store about the config once, and again whenever its automations change. */
export function trackDeployment(
  store: Store,
  config: () => RunningConfig,
  now: () => number,
): () => Promise<number> {
  const startedAt = now();
  let known: { config: RunningConfig; signature: string; deployedAt: Promise<number> } | undefined;

  return () => {
    const current = config();
    if (known?.config === current) return known.deployedAt;
    const signature = JSON.stringify(current.automations.map(({ id, enabled, kind }) => [id, enabled, kind]));
    if (known?.signature === signature) return known.deployedAt;
    const deployedAt = registerConfig(store, current, known ? now() : startedAt, now());
    known = { config: current, signature, deployedAt };
    deployedAt.catch(() => {
      known = undefined;
    });
    return deployedAt;
  };
}
