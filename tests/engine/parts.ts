import { createClient } from "@libsql/client";
import { createElement } from "react";
import { asHostStore, type HostStore } from "../../core/host/runs/queries.js";
import { isPostgres } from "../../scaffolds/runtime/stores/database-url.js";
import { openStore as openPostgres } from "../../scaffolds/runtime/stores/postgres.js";
import { openStore as openSqlite } from "../../scaffolds/runtime/stores/sqlite.js";

import { runSql } from "../support/postgres.js";

export const FROM = "Acme <hello@example.com>";
export const CONSENT = {
  UNSUBSCRIBE_SECRET: "dummy-unsubscribe-secret",
  UNSUBSCRIBE_BASE_URL: "https://app.example.com/unsubscribe",
};

function Note({ name = "there", unsubscribeUrl }: { name?: string; unsubscribeUrl?: string }) {
  return createElement(
    "p",
    null,
    `Hi ${name}`,
    unsubscribeUrl && createElement("a", { href: unsubscribeUrl }, "Leave"),
  );
}

function Reset({ url }: { url: string }) {
  return createElement("a", { href: url }, "Reset");
}

export const templates = {
  note: { module: { default: Note, subject: "A note" }, required: [] },
  reset: { module: { default: Reset, subject: "Reset your password" }, required: ["url"] },
};

export function storeAt(url: string): HostStore {
  return asHostStore((isPostgres(url) ? openPostgres : openSqlite)({ env: { EMAIL_DATABASE_URL: url } }));
}

export async function execute(url: string, text: string) {
  if (!url.startsWith("file:")) return runSql(url, text);
  const client = createClient({ url });
  return (await client.execute(text).finally(() => client.close())).rows;
}
