import type { Setting } from "./env-example.js";

/** Each is `scaffolds/stores/<name>.ts`. */
export const STORES = [
  { name: "sqlite", label: "A local file, or a remote libSQL address" },
  { name: "postgres", label: "For several machines, or no lasting disk" },
];

/** One text for both stores, because `.env.example` only gains keys and so outlasts a change of store. */
export const DATABASE_SETTING: Setting = {
  key: "EMAIL_DATABASE_URL",
  about: "Where runs are kept. Postgres needs postgres://…; SQLite takes file:.email/state.db unless set",
};
