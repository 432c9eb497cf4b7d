import type { Behaviour } from '../../src-core/analysis/edits/behaviour';
import type { Role } from '../../src-core/tables/words';

export const ROLES: readonly (readonly [Role, string])[] = [
  ['follower', 'Follower'],
  ['price taker', 'Price taker'],
  ['leader', 'Leader'],
];

export function roleOf({ role, conduct }: Behaviour): Role {
  return role === 'leader' ? role : conduct === 0 ? 'price taker' : 'follower';
}

/** A follower keeps a conduct between the two ends. */
export function changeToRole(role: Role, { conduct }: Behaviour): Behaviour {
  if (role === 'leader') return { role };
  return { role: 'follower', conduct: role === 'price taker' ? 0 : conduct === 0 ? undefined : conduct };
}
