import type { Setup } from "../manifest.js";

/** What happens when the file is already there with other content. */
export type Policy =
  /** Code of ours. Replaced while untouched; an edit stays, and is a conflict only when our text has changed too. */
  | "generated"
  /** Worked out from other files. As `generated`, but reformatting it is no edit. */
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
  /** From the host's root, with forward slashes. */
  path: string;
  /** With LF line ends. A file that exists keeps its own encoding and line ends. */
  content: string;
  policy: Policy;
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
}

/** Files that a plan is about to write, by absolute path, for readers that must see the host as it will be. */
export type PendingFiles = ReadonlyMap<string, string>;
