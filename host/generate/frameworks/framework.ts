import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import type { Policy } from "../../plan/plan.js";

/** A scaffold that a host receives, with all that it imports. */
export interface Entry {
  scaffold: string;
  /** Where it goes, when that isn't its usual place. */
  to?: string;
  policy?: Policy;
}

export interface Mount {
  entries: Entry[];
  /** What the user still has to add to their own code. */
  instructions?: string;
}

export interface Framework {
  name: string;
  mount(host: Host, send: SendSetup): Mount;
}
