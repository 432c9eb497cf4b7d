import { observes } from '../../market/model';
import { quoted } from '../../support/suggest';
import { factor } from '../formulas';
import { DEFAULT_TAIL, ownerName, rowsByOwner } from '../resolve-owners';
import type { Entry, FirmSpec } from '../schema';
import type { Draft } from './draft';

export type Role = 'leader' | 'follower';

export const OWN_ROWS = 'f in firms if f.owner = o';
export const LEADING_ROWS = `sum(1 for ${OWN_ROWS} and f.role = "leader")`;

export function indexes(loops: string[], conditions: string[]): string {
  return loops.join(', ') + (conditions.length > 0 ? ` if ${conditions.join(' and ')}` : '');
}

/** The table of firms, and the parts of the rules that a market and a network share. */
export class Firms {
  readonly hasLeaders: boolean;
  readonly hasFollowers: boolean;
  readonly hasCounts: boolean;
  /** Whether some follower conjectures another change in the total than its output makes. */
  readonly hasConjectures: boolean;
  private readonly rows: (FirmSpec & { location?: string })[];
  private readonly costFormulas: Entry[];

  constructor(private readonly draft: Draft) {
    const rows = (this.rows = draft.source.firms);
    const candidate = rows.find(({ mayStayOut }) => mayStayOut);
    if (candidate)
      throw draft.refusal(`${quoted(candidate.name)} may stay out, and a game has no choice between in and out.`);
    this.hasLeaders = rows.some(({ role }) => role === 'leader');
    this.hasFollowers = rows.some(({ role }) => role !== 'leader');
    this.hasCounts = rows.some(({ count = 1 }) => count !== 1);
    this.hasConjectures = this.hasCounts || rows.some(({ conduct = 1 }) => conduct !== 1);
    this.costFormulas = [...new Set(rows.flatMap(({ cost }) => (cost.form === 'formula' ? cost.total : [])))];
    this.addTable();
  }

  has(key: 'contracted' | 'emissions'): boolean {
    return this.rows.some((row) => row[key] !== undefined);
  }

  /** The indexes of the owners in a role, with any others. One that has a leader's row leads, so a merger needs no new rules. */
  owners(role?: Role, others: string[] = [], conditions: string[] = []): string {
    const isMixed = role && this.hasLeaders && this.hasFollowers;
    const inRole = isMixed ? [`${LEADING_ROWS} ${role === 'leader' ? '>' : '='} 0`] : [];
    return indexes(['o in firms.owner', ...others], [...conditions, ...inRole]);
  }

  /** The attribute of an output that is chosen in this role. */
  after(role: Role): string {
    return observes(this.draft.source.timing ?? 'commit', role) ? ', after shocks' : '';
  }

  /** What a follower takes one more unit to add to the total, less what it does add when all of its count do alike. */
  get conjecture(): string {
    return `max(f.conduct - ${this.hasCounts ? 'f.count' : 1} for ${OWN_ROWS})`;
  }

  /** An owner's objective, given its payoff and a plainer formula with the same mean. Risk bears only on choices made before the shocks. */
  objective(payoff: string, isBeforeShocks: boolean, plain = payoff): string {
    const term = (measure: string, formula: string, column: string): string =>
      isBeforeShocks && this.rows.some(({ risk }) => risk?.measure === measure)
        ? ` + sum(${formula} for ${OWN_ROWS} and f.${column} != "")`
        : '';
    return [
      `  maximize ${plain}`,
      term('cvar', `f.weight*(cvar(${payoff}, f.tail) - ${plain})`, 'weight'),
      term('variance', `-f.aversion/2*(${payoff} - E(${payoff}))^2`, 'aversion'),
    ].join('');
  }

  /** Declares `cost`, and gives the formula of what an owner's plants cost it. */
  addCosts(): string {
    const { draft, rows, costFormulas } = this;
    const terms = [
      rows.some(({ cost }) => cost.form !== 'formula' && cost.fixed !== undefined) ? 'f.fixed' : [],
      'f.marginal*q[f]',
      rows.some(({ cost }) => cost.form === 'quadratic') ? 'f.slope*q[f]^2/2' : [],
    ];
    if (rows.some(({ cost }) => cost.form !== 'formula'))
      draft.add(
        `let cost[f in firms${costFormulas.length > 0 ? ' if f.formula = ""' : ''}] = ${terms.flat().join(' + ')}`,
      );
    costFormulas.forEach((total, k) =>
      draft.add(`let cost[f in firms if f.formula = ${k + 1}] = %`, draft.formula(total, { q: draft.text('q[f]') })),
    );
    return `sum(cost[f]${this.addCarbon()} for ${OWN_ROWS})`;
  }

  /** Gives what a plant pays for its emissions, as a further term of its cost. */
  private addCarbon(): string {
    const { draft } = this;
    const { price, cap, damage } = draft.source.carbon ?? {};
    if (!this.has('emissions')) return '';
    draft.add(`let emissions = sum(${this.hasCounts ? 'f.count*' : ''}f.emissions*q[f] for f in firms)  # Emissions`);
    if (damage !== undefined)
      draft.add('let damage = %*emissions  # Damage', factor(draft.coefficient('unitDamage', damage)));
    if (cap !== undefined && this.hasLeaders)
      throw draft.refusal(
        "A leader takes the price under a cap on emissions as given, while a game's leader would foresee it. Set a carbon price instead.",
      );
    if (cap !== undefined)
      draft.add('equilibrium carbonPrice >= 0: % - emissions  # Carbon price', draft.coefficient('cap', cap));
    else if (price === undefined) return '';
    else if (typeof price === 'string') draft.add('let carbonPrice = %  # Carbon price', draft.formula(price));
    else draft.coefficient('carbonPrice', price);
    return ' + carbonPrice*f.emissions*q[f]';
  }

  private addTable(): void {
    const { rows, hasLeaders, hasCounts, hasConjectures } = this;
    const owners = rowsByOwner(rows);
    const column = (isStated: (row: FirmSpec) => boolean): Entry | undefined => (rows.some(isStated) ? 0 : undefined);
    const zeros = {
      slope: column(({ cost }) => cost.form === 'quadratic'),
      fixed: column(({ cost }) => 'fixed' in cost),
      emissions: column(({ emissions }) => emissions !== undefined),
      contracted: column(({ contracted }) => contracted !== undefined),
    };
    const cells = rows.map((row) => {
      const { name, role = 'follower', location, cost, capacity, capacityCost, count = 1 } = row;
      const sisters = (owners.get(ownerName(row)) ?? []).map((k) => rows[k]);
      // The rules add up an owner's attitudes, so only one of its rows states it.
      const risk = sisters.find((sister) => sister.risk) === row ? row.risk : undefined;
      return {
        name,
        owner: ownerName(row),
        role: hasLeaders ? role : undefined,
        location,
        ...{ marginal: undefined, slope: undefined, fixed: undefined, formula: undefined },
        ...(cost.form === 'formula'
          ? { formula: this.costFormulas.indexOf(cost.total) + 1 }
          : {
              marginal: cost.marginal,
              slope: 'slope' in cost ? cost.slope : zeros.slope,
              fixed: cost.fixed ?? zeros.fixed,
            }),
        capacity,
        capacityCost,
        count: hasCounts ? count : undefined,
        conduct: hasConjectures ? (sisters.find(({ conduct }) => conduct !== undefined)?.conduct ?? 1) : undefined,
        emissions: row.emissions ?? zeros.emissions,
        contracted: row.contracted ?? zeros.contracted,
        weight: risk?.measure === 'cvar' ? risk.weight : undefined,
        tail: risk?.measure === 'cvar' ? (risk.tail ?? DEFAULT_TAIL) : undefined,
        aversion: risk?.measure === 'variance' ? risk.aversion : undefined,
      };
    });
    this.draft.addTable('firms', cells, ['capacity']);
  }
}
