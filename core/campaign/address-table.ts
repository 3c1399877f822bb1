import { hash } from "node:crypto";
import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import { spellingsOf } from "../../scaffolds/runtime/mail/spellings.js";

/** What is known of an address. Any number of these may hold at once. */
export const SENT = 1;
export const FAILED = 2;
export const SUPPRESSED = 4;
export const SEEN = 8;
export const QUEUED = 16;
/** An earlier run tried it, and it failed or was turned away. */
export const TRIED = 32;
export const CAPPED = 64;
/** In doubt, by an entry that `forget` has left with only a hash. */
export const ERASED_IN_DOUBT = 128;

/** The first 96 bits of the SHA-256 of an address, which is all that a store keeps of a forgotten one. */
export type AddressId = readonly [number, number, number];

export interface AddressTable {
  get(id: AddressId): number;
  /** Gives the flags as they were before. */
  change(id: AddressId, set: number, clear?: number): number;
}

const WORDS = 4;
const USED = 1 << 30;

export function idFromHash(hex: string): AddressId {
  const word = (index: number): number => Number.parseInt(hex.slice(index * 8, index * 8 + 8), 16) | 0;
  return [word(0), word(1), word(2)];
}

/** `addressKey` for a bare address. Most need no parsing, which counts over a million rows. */
export function keyOf(address: string): string {
  return /[^ -~]/.test(address) ? addressKey(address) : address.toLowerCase();
}

export function idOf(key: string): AddressId {
  return idFromHash(hash("sha256", key));
}

/** What the table has under the other spellings of an international address, because a hash can't be respelt. */
export function flagsOfSpellings(table: AddressTable, address: string): number {
  if (!/xn--|[^ -~]/i.test(address)) return 0;
  const spellings = [...spellingsOf(address), address.toLowerCase()];
  return spellings.reduce((flags, spelling) => flags | table.get(idOf(spelling)), 0);
}

/** A hash table in one array: 32 MB for a million addresses, however long, and no work for the garbage collector. */
export function createAddressTable(): AddressTable {
  let slots = new Int32Array(1024 * WORDS);
  let count = 0;

  function find([a, b, c]: AddressId): number {
    const mask = slots.length - 1;
    let at = Math.imul(a, WORDS) & mask;
    while (slots[at + 3] && (slots[at] !== a || slots[at + 1] !== b || slots[at + 2] !== c))
      at = (at + WORDS) & mask;
    return at;
  }

  function grow(): void {
    const old = slots;
    slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += WORDS) {
      if (old[at + 3])
        slots.set(old.subarray(at, at + WORDS), find([old[at] ?? 0, old[at + 1] ?? 0, old[at + 2] ?? 0]));
    }
  }

  return {
    get: (id) => (slots[find(id) + 3] ?? 0) & ~USED,
    change(id, set, clear = 0) {
      const at = find(id);
      const before = slots[at + 3] ?? 0;
      slots.set(id, at);
      slots[at + 3] = (before & ~clear) | set | USED;
      if (!before && ++count * WORDS > slots.length * 0.75) grow();
      return before & ~USED;
    },
  };
}
