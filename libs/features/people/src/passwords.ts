import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { z } from 'zod';

export const MAX_PASSWORD_LENGTH = 256;

export const newPasswordSchema = z
  .string()
  .min(12, 'expected at least 12 characters')
  .max(MAX_PASSWORD_LENGTH)
  .refine((text) => new Set(text).size >= 5, 'expected at least 5 different characters');

/** One of the settings that OWASP recommends for scrypt. It takes 32 MB. */
const COST = { N: 2 ** 15, r: 8, p: 3 };

/**
 * A hash is `scrypt$N$r$p$salt$digest`. One address keeps its salt in all workspaces, so that one
 * computation checks a password against them all, and its time does not tell how many they are.
 */
export async function hashPassword(password: string, sibling?: string): Promise<string> {
  const fresh = ['scrypt', COST.N, COST.r, COST.p, randomBytes(16).toString('base64url')];
  const recipe = sibling ? recipeOf(sibling) : fresh.join('$');
  const [, N, r, p, salt = ''] = recipe.split('$');
  const options = { N: Number(N), r: Number(r), p: Number(p), maxmem: 2 ** 28 };
  const digest = await new Promise<Buffer>((resolve, reject) =>
    // Keyboards differ in how they compose the same letter.
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
  return `${recipe}$${digest.toString('base64url')}`;
}

/** The hash that a password fits. With none to try it takes as long, so an unknown address does not show. */
export async function findMatch(password: string, hashes: string[]): Promise<string | undefined> {
  if (hashes.length === 0) await hashPassword(password);
  for (const sibling of new Map(hashes.map((each) => [recipeOf(each), each])).values()) {
    const given = Buffer.from(await hashPassword(password, sibling));
    const match = hashes.find(
      (each) => each.length === given.length && timingSafeEqual(Buffer.from(each), given),
    );
    if (match) return match;
  }
  return undefined;
}

function recipeOf(hash: string): string {
  return hash.slice(0, hash.lastIndexOf('$'));
}
