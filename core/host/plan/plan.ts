import type { Generator, Setup } from "../manifest.js";
import type { TextStyle } from "../text-file.js";

/** What happens when the file is already there with other content. */
export type Policy =
  /** Code of ours. Replaced while untouched; an edit stays, and is merged with ours where our text has changed too. */
  | "generated"
  /** A module of the vendored runtime. The modules only work together, so an edit that is in the way stops the whole plan. */
  | "vendored"
  /** Worked out from other files. As `generated`, but never merged, and reformatting it is no edit. */
  | "derived"
  /** The user asked for this very file. Replaced while untouched; otherwise a conflict. */
  | "requested"
  /** Made for the user to fill in. Replaced while untouched; an edit always stays, even under `--force`. */
  | "hooks"
  /** The user's from the moment it is written: never replaced. */
  | "starter"
  /** The user's own file, and `content` was made from what it holds now. */
  | "merged";

export interface FileChange {
  /** From the host's root, with forward slashes. In a JavaScript host, a new `.ts` or `.tsx` file is written as JavaScript. */
  path: string;
  /** With LF line ends. A file that exists keeps its own encoding and line ends. */
  content: string;
  policy: Policy;
  /** For a change inside the user's own code. */
  showDiff?: boolean;
}

export interface Package {
  name: string;
  /** What follows `name@` in an install command. */
  version: string;
  dev?: boolean;
}

export interface Plan {
  files: FileChange[];
  packages?: Package[];
  /** Marks a plan that holds the whole runtime: generated files that it doesn't list are no longer needed. */
  setup?: Setup;
  generator?: Generator;
  /** An edited file that can't be merged is left, and the rest goes ahead. `resolved` are those merged by hand. */
  upgrade?: { resolved: string[] };
}

/** What will happen to one file. `keep` and `conflict` differ from our text, and stay as they are. */
export type Operation =
  | {
      action: "create" | "update" | "merge";
      path: string;
      content: string;
      style: TextStyle;
      diff?: string;
      carriedFrom?: string[];
    }
  | { action: "create" | "update"; path: string; bytes: Uint8Array }
  | { action: "delete" | "keep"; path: string; unused?: true }
  /** `diff` is our change to the file, and `edit` is the user's. With `moved`, the edited code has left this file. */
  | { action: "conflict"; path: string; diff: string; edit?: string; moved?: { to: string | null } };

/** Files that a plan is about to write, by absolute path, for readers that must see the host as it will be. */
export type PendingFiles = ReadonlyMap<string, string>;
