import { hash } from "node:crypto";
import { spellingsOf } from "../../scaffolds/runtime/mail/spellings.js";

// The flags of an address. It can have several at once.
export const SENT = 1;
export const FAILED = 2;
export const SUPPRESSED = 4;
/** An earlier row of the list has it. */
export const SEEN = 8;
export const QUEUED = 16;
/** An earlier run tried it, and left it failed or pending. */
export const TRIED = 32;
export const CAPPED = 64;
/** It was in doubt when `forget` replaced the address with its hash. */
export const ERASED_IN_DOUBT = 128;

/** The first 96 bits of an address's SHA-256. The table uses the hash because `forget` leaves nothing else. */
export type AddressId = readonly [number, number, number];

export interface AddressTable {
  get(id: AddressId): number;
  /** Sets and clears flags. Returns the flags from before the change. */
  change(id: AddressId, set: number, clear?: number): number;
}

/** A slot is three words of id and one of flags. */
const WORDS = 4;
const USED = 1 << 30;

export function idFromHash(hex: string): AddressId {
  const word = (index: number): number => Number.parseInt(hex.slice(index * 8, index * 8 + 8), 16) | 0;
  return [word(0), word(1), word(2)];
}

export function idOf(key: string): AddressId {
  return idFromHash(hash("sha256", key));
}

/**
 * The address key first, then each other spelling that an earlier release may have hashed. A hash can't be
 * converted to another spelling, so a lookup has to try them all.
 */
export function allSpellings(address: string): [string, ...string[]] {
  const spellings = spellingsOf(address);
  const asWritten = address.toLowerCase();
  return spellings.includes(asWritten) ? spellings : [...spellings, asWritten];
}

/** An open-addressing hash table in one typed array. A million addresses take 32 MB, and need no garbage collection. */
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
