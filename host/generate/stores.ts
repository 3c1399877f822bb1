import type { Setting } from "./env-example.js";

export interface StoreChoice {
  name: string;
  label: string;
  settings: Setting[];
}

/** Each is `scaffolds/stores/<name>.ts`. */
export const STORES: StoreChoice[] = [
  {
    name: "sqlite",
    label: "A local file, or a remote libSQL address",
    settings: [{ key: "EMAIL_DATABASE_URL", about: "Where runs are kept", value: "file:.email/state.db" }],
  },
  {
    name: "postgres",
    label: "For several machines, or no lasting disk",
    settings: [
      { key: "EMAIL_DATABASE_URL", about: "Where runs are kept: postgres://user:password@host/database" },
    ],
  },
];
