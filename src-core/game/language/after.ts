import { shocksIn, type Expr } from '../../formula/graph';
import type { Relation } from '../../formula/syntax';
import { quoted } from '../../support/suggest';
import { openShocksIn, seenBy } from '../conditions/states';
import { formulasOf, mapFormulas, type Game } from '../model';
import type { Declared } from './declare';
import { RuleError, fail } from './faults';
import { lookUp, type Scope } from './scope';
import { ALL_SHOCKS, type Attribute, type Term } from './syntax';

const USAGE = 'Write "after shocks", name some as in "after v and w", or name a cell as in "after f.cost".';

/** What each variable sees. */
export class Information {
  private readonly all: number[];
  /** Those that some `after` names one by one. */
  private readonly named = new Set<number>();

  constructor(private readonly declared: Declared) {
    const given = [...declared.data.inputs.names.values()];
    this.all = shocksIn(given.flatMap(({ kind, expr }) => (kind === 'shock' ? expr : [])));
  }

  /** Nothing for a variable that is set before the shocks. */
  seenWith(attributes: Attribute[], scope: Scope): number[] | undefined {
    const lists = attributes
      .flatMap((one) => (one.type === 'after' ? one.seen : []))
      .map((term) => this.read(term, scope));
    const some = new Set(lists.filter((list) => list !== this.all).flat());
    for (const shock of some) this.named.add(shock);
    const sees = lists.includes(this.all) ? this.all : [...some].sort((a, b) => a - b);
    return sees.length > 0 ? sees : undefined;
  }

  /** A shock that the rules never name would only multiply the states, so `after shocks` leaves it out. */
  dropUnnamedShocks(game: Game): void {
    const used = new Set([...this.named, ...shocksIn(formulasOf(game))]);
    const sees = used.size > 0 ? this.all.filter((shock) => used.has(shock)) : this.all.slice(0, 1);
    for (const variable of game.variables) if (variable.sees === this.all) variable.sees = sees;
  }

  private read(term: Term, scope: Scope): number[] {
    const { terms, names, data } = this.declared;
    if (term.type === 'if') return this.read(terms.chosen(term, scope), scope);
    if (term.type === 'number') return [];
    if (term.type === 'name' && !lookUp(scope, term.name)) {
      if (term.name === ALL_SHOCKS) return this.all;
      const given = names.given(term.name);
      if (given) return shocksIn([given]);
      const what = names.describe(term.name);
      if (what) fail(`Only a shock can be seen, and ${quoted(term.name)} is ${what}. ${USAGE}`, term);
      return names.unknown(term, scope, ` ${USAGE}`);
    }
    if (term.type !== 'cell' && term.type !== 'name') return fail(`A formula cannot be seen. ${USAGE}`, term);
    const { id, cell } = terms.item(term, scope);
    if (typeof id === 'number' || id === '') return [];
    if (!cell) return fail(`A row cannot be seen. ${USAGE}`, term);
    return id === ALL_SHOCKS ? this.all : id.split(/\s+and\s+/).flatMap((part) => data.shocksNamed(part, cell));
  }
}

/** Bounds an equilibrium variable by what it sees. Gives the multiplier's term, which takes up the rest of its formula there. */
export function addSeenBound(game: Game, variable: number, relation: Relation, bound: Expr, at: Attribute): Expr {
  const { graph, variables } = game;
  const { name, line, sees } = variables[variable];
  if (bound.hasVariables || !sees || openShocksIn([bound]).some((shock) => !sees.includes(shock)))
    throw new RuleError(
      `A bound of an equilibrium variable cannot depend on ${bound.hasVariables ? 'a variable' : 'a shock that it does not see'}. Declare the distance from the bound instead, with ">= 0".`,
      at,
    );
  const sign = relation === '<=' ? 1 : -1;
  const multiplier = variables.length;
  variables.push({
    name: `shadow(${name} ${relation})`,
    role: 'shadow-price',
    line,
    lower: 0,
    upper: Infinity,
    start: 0,
    sees,
  });
  graph.markRecourse(multiplier);
  game.equilibrium.push({
    variable: multiplier,
    expr: graph.linear([bound, graph.variable(variable)], [sign, -sign]),
    line,
  });
  return graph.scale(graph.variable(multiplier), sign);
}

/** The variable that stands for a shadow price until its constraint is built, and it is known what the price sees. */
export function standInFor(variable: number): number {
  return -1 - variable;
}

/**
 * A constraint over recourse variables has a shadow price for each state of what they see and of its discrete shocks. In a
 * continuous shock that none of them sees it binds only at an end of the range.
 */
export function placeShadowPrices(game: Game): void {
  const { graph, variables, uncertainty } = game;
  const variableAt = (j: number): Game['variables'][number] => variables[j < 0 ? standInFor(j) : j];
  const constraints = game.players.flatMap((player) => player.constraints);
  // A constraint may name another's shadow price.
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const { expr, shadowPrice } of constraints) {
      const seen = shadowPrice === undefined ? [] : seenBy([expr], variableAt);
      if (shadowPrice === undefined || seen.length === 0) continue;
      const discrete = openShocksIn([expr]).filter((shock) => uncertainty.distributions[shock].isDiscrete);
      const sees = [...new Set([...seen, ...discrete])].sort((a, b) => a - b);
      hasGrown ||= sees.length !== variables[shadowPrice].sees?.length;
      variables[shadowPrice].sees = sees;
      graph.markRecourse(shadowPrice);
    }
  }
  const placed = mapFormulas(game, (all) =>
    graph.substitute(all, ({ op, value }) =>
      op === 'variable' && value < 0 ? graph.variable(standInFor(value)) : undefined,
    ),
  );
  Object.assign(game, placed);
}
