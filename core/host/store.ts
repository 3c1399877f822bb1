import { existsSync } from "node:fs";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { databaseFile, databaseUrl } from "../../scaffolds/runtime/stores/database-url.js";
import { storeForUrl, storeNamed } from "./generate/stores.js";
import { type Manifest, readManifest } from "./manifest.js";
import { asHostStore, type HostStore } from "./runs/queries.js";

/** Where the host's own code keeps its state. An app on Postgres never reads a SQLite file, so that is refused. */
export function hostDatabaseUrl(root: string, env: Env): string {
  const url = databaseUrl(env);
  const store = storeForUrl(url).requiredScheme
    ? undefined
    : storeNamed(readManifest(root)?.setup.send?.store);
  if (!store?.requiredScheme) return url;
  const fault = env.EMAIL_DATABASE_URL?.trim() ? `is not a ${store.title} address` : "is not set";
  throw new EmailError(
    "wrong_store",
    `This app keeps its email state in ${store.title}, and EMAIL_DATABASE_URL ${fault} here.`,
    `Set it to the app's ${store.requiredScheme} address, in the shell or in .env.`,
  );
}

/** The first release's code has no pipeline file, and looks for its tables only in the default schema. */
function findsOwnSchema(manifest: Manifest | undefined): boolean {
  if (!manifest?.setup.send || manifest.setup.vendored) return true;
  const { files, setup } = manifest;
  return Object.keys(files).some(
    (path) => path.startsWith(setup.layout.runtime) && /(^|\/)pipeline\.[cm]?[jt]s$/.test(path),
  );
}

/** The store that the host's own code uses. Only `create` makes a database file, or makes or updates tables. */
export async function openHostStore(root: string, env: Env, { create = false } = {}): Promise<HostStore> {
  const url = hostDatabaseUrl(root, env);
  const file = databaseFile(url, root);
  if (file && !create && !existsSync(file)) {
    throw new EmailError(
      "no_database",
      `There is no email database at ${file}.`,
      "The app makes it on its first trigger or send. To reach another one, set EMAIL_DATABASE_URL.",
    );
  }
  const ownSchema = !create || findsOwnSchema(readManifest(root));
  return asHostStore(await storeForUrl(url).open({ env, root, migrate: create, ownSchema }));
}
