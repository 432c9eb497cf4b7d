import { behaviourOf, plantsOf, withBehaviour, type Behaviour } from '../../src-core/analysis/edits/behaviour';
import type { Oligopoly } from '../../src-core/analysis/markets';
import { asideFor } from '../../src-core/scenario/aside';
import { withFirms } from '../../src-core/scenario/kinds';
import { withValue } from '../../src-core/scenario/paths';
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

/** On all of an owner's plants. A follower's conduct is set aside while it has another role. */
export function withRole(oligopoly: Oligopoly, owner: string, role: Role): Oligopoly {
  const was = behaviourOf(plantsOf(oligopoly.firms, owner));
  const conduct = (roleOf(was) === 'follower' ? was : asideFor(oligopoly, 'owners', owner))?.conduct;
  const changed = withFirms(oligopoly, withBehaviour(oligopoly.firms, [owner], changeToRole(role, { conduct })));
  return withValue(changed, ['aside', 'owners', owner, 'conduct'], role === 'follower' ? undefined : conduct);
}
