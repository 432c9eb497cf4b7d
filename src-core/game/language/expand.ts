import { nodesOf, type Expr, type Graph } from '../../formula/graph';
import type { Relation } from '../../formula/syntax';
import type { Uncertainty } from '../../sampling/shocks';
import { NO_BOUND } from '../../smpec/program';
import { LIMITS } from '../../support/limits';
import { brief } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import { expectationIn } from '../conditions/states';
import {
  hasRecourse,
  LONGEST_OPENED_IN_STATES,
  type Constraint,
  type Game,
  type GameVariable,
  type Player,
} from '../model';
import { addSeenBound, Information, placeShadowPrices, standInFor } from './after';
import { Thresholds } from './cvar';
import { NO_FINITE_VALUE } from './data';
import type { Declared } from './declare';
import { AlreadyReported, RuleError, TooLarge, fail } from './faults';
import { Formulas } from './formulas';
import type { Member } from './members';
import { checkPlayers } from './players';
import type { Attribute, Statement, StatementOf, Term } from './syntax';

/** Writes out the rules' formulas. The game is whole only if `declared` has no problems afterwards. */
export function expand(declared: Declared, uncertainty: Uncertainty): Game {
  return new Expansion(declared, uncertainty).game;
}

class Expansion {
  readonly game: Game;
  private readonly graph: Graph;
  private readonly formulas: Formulas;
  private readonly information: Information;
  private readonly thresholds: Thresholds;
  private readonly shadowPrices = new Map<Member, Pick<Constraint, 'shadowPrice'>>();
  /** What the moving bounds of an equilibrium variable add to its formula. */
  private readonly pressures = new Map<Member, Expr[]>();
  private readonly players = new Map<Member | undefined, Player>();
  /** By a node's id, whether it and all under it have been found finite. */
  private readonly finite: boolean[] = [];

  constructor(
    private readonly declared: Declared,
    uncertainty: Uncertainty,
  ) {
    const { graph } = declared.data.inputs;
    this.graph = graph;
    this.game = { graph, uncertainty, variables: [], players: [], equilibrium: [], figures: [] };
    this.information = new Information(declared);
    this.thresholds = new Thresholds(this.game, declared.rules);
    checkPlayers(declared);
    this.limit(['choose', 'equilibrium'], LIMITS.variables, 'variables');
    this.limit(['constraint'], LIMITS.constraints, 'constraints');
    this.addUnknowns();
    this.formulas = new Formulas(declared, expectationIn(this.game), this.thresholds);
    this.formulas.buildLets();
    this.each(['let'], ({ line }, { name, expr }) => expr && this.game.figures.push({ name, expr, line }));
    this.each(['choose', 'equilibrium'], (statement, member) => this.applyAttributes(statement, member));
    this.each(['objective'], ({ formula }, member) => (this.playerOf(member).objective = this.expr(formula, member)));
    this.each(['constraint'], ({ left, relation, right, line }, member) => {
      const expr = graph.subtract(this.expr(left, member), this.expr(right, member));
      const { name } = member;
      this.playerOf(member).constraints.push({
        ...(name && { name }),
        line,
        expr,
        relation,
        ...this.shadowPrices.get(member),
      });
    });
    this.each(['equilibrium'], ({ formula, line }, member) => {
      const expr = graph.total([this.expr(formula, member), ...(this.pressures.get(member) ?? [])]);
      this.game.equilibrium.push({ variable: indexOf(member), expr, line });
    });
    if (declared.problems.length === 0 && hasRecourse(this.game)) this.placeInformation();
    if (declared.problems.length === 0)
      this.each(['objective'], (_, member) => this.thresholds.give(this.playerOf(member)));
  }

  private placeInformation(): void {
    const { game, players } = this;
    this.information.dropUnnamedShocks(game);
    placeShadowPrices(game);
    [...players.keys()].forEach((member, k) => players.set(member, game.players[k]));
  }

  private each<Type extends Statement['type']>(
    types: Type[],
    step: (statement: StatementOf<Type>, member: Member) => unknown,
  ): void {
    const { declared } = this;
    for (const [statement, members] of declared.all(...types))
      declared.attempt(statement, () =>
        declared.terms.budget.repeating(members.length, () => members.forEach((member) => step(statement, member))),
      );
  }

  private limit(types: Statement['type'][], most: number, plural: string): void {
    let count = 0;
    this.each(types, () => {
      if (++count > most) throw new TooLarge(`This takes the game past the limit of ${counted(most)} ${plural}.`);
    });
  }

  /** The players, and a node for all that a formula can name before it is known: the variables, then the shadow prices. */
  private addUnknowns(): void {
    const { game, graph } = this;
    this.each(['player'], ({ role, line }, member) => {
      const player: Player = {
        name: member.name,
        role,
        line,
        sense: 1,
        objective: graph.zero,
        variables: [],
        constraints: [],
      };
      this.players.set(member, player);
      game.players.push(player);
    });
    this.each(['objective'], ({ sense }, member) => (this.playerOf(member).sense = sense === 'minimize' ? 1 : -1));
    this.each(['choose', 'equilibrium'], ({ type, line, attributes }, member) => {
      const sees = this.information.seenWith(attributes, member.scope);
      const role = type === 'choose' ? 'choice' : type;
      member.expr = this.addVariable({
        name: member.name,
        role,
        line,
        lower: -Infinity,
        upper: Infinity,
        start: 0,
        ...(sees && { sees }),
      });
      if (type === 'choose') this.playerOf(member).variables.push(indexOf(member));
    });
    const isStaged = hasRecourse(game);
    this.each(['constraint'], ({ relation, line }, member) => {
      const { shadowPrice } = this.addShadowPrice(this.playerOf(member), relation, line, member.name);
      if (shadowPrice === undefined) return;
      this.shadowPrices.set(member, { shadowPrice });
      if (isStaged) graph.markRecourse(standInFor(shadowPrice));
      member.expr = graph.variable(isStaged ? standInFor(shadowPrice) : shadowPrice);
    });
  }

  private playerOf({ owner }: Member): Player {
    const player = this.players.get(owner);
    if (!player) throw new AlreadyReported();
    return player;
  }

  private addVariable(variable: GameVariable): Expr {
    const index = this.game.variables.push(variable) - 1;
    if (variable.sees) {
      this.graph.markRecourse(index);
      this.graph.longestOpened = LONGEST_OPENED_IN_STATES;
    }
    return this.graph.variable(index);
  }

  /** More room raises a maximum and lowers a minimum, which gives a shadow price its sign. */
  private addShadowPrice(
    player: Player,
    relation: Relation,
    line: number,
    name: string,
  ): Pick<Constraint, 'shadowPrice'> {
    if (player.role === 'leader') return {};
    const sign = relation === '=' ? 0 : relation === '<=' ? -player.sense : player.sense;
    const count = this.game.variables.push({
      name: `shadow(${name || `${player.name}, line ${line}`})`,
      role: 'shadow-price',
      line,
      lower: sign > 0 ? 0 : -Infinity,
      upper: sign < 0 ? 0 : Infinity,
      start: 0,
    });
    return { shadowPrice: count - 1 };
  }

  private applyAttributes({ attributes, head }: StatementOf<'choose' | 'equilibrium'>, member: Member): void {
    const variable = this.game.variables[indexOf(member)];
    for (const attribute of attributes) {
      if (attribute.type === 'after') continue;
      if (attribute.type === 'start' && attribute !== attributes.find(({ type }) => type === 'start'))
        throw new RuleError('A variable has one start.', attribute);
      if (this.isEmpty(attribute.value, member)) continue;
      const expr = this.expr(attribute.value, member);
      if (attribute.type === 'start') variable.start = this.startAt(expr, attribute);
      else if (expr.op !== 'constant') this.addMovingBound(member, attribute.type, expr, attribute);
      else if (attribute.type === '>=' && expr.value > -NO_BOUND) variable.lower = Math.max(variable.lower, expr.value);
      else if (attribute.type === '<=' && expr.value < NO_BOUND) variable.upper = Math.min(variable.upper, expr.value);
    }
    const { name, lower, upper, start } = variable;
    if (lower > upper)
      fail(
        `The bounds of ${quoted(name)} cross: it must be at least ${brief(lower, 12)} and at most ${brief(upper, 12)}.`,
        head.name,
      );
    variable.start = Math.min(Math.max(start, lower), upper);
  }

  private isEmpty(term: Term, member: Member): boolean {
    const { terms } = this.declared;
    if (term.type === 'if') return this.isEmpty(terms.chosen(term, member.scope), member);
    return (term.type === 'cell' || term.type === 'text') && terms.item(term, member.scope).key === '';
  }

  /** A start is only a guess, so shocks count at their means. */
  private startAt(expr: Expr, attribute: Attribute): number {
    const { graph, uncertainty } = this.game;
    if (expr.hasVariables) throw new RuleError('A start cannot depend on a variable.', attribute);
    if (expr.op === 'constant') return expr.value;
    const [{ value }] = graph.rewrite([expr], (node) =>
      node.op === 'shock' ? graph.constant(uncertainty.distributions[node.value].mean) : node,
    );
    return Number.isFinite(value) ? value : 0;
  }

  /** A bound that names variables or shocks is a constraint of the variable's chooser. */
  private addMovingBound(member: Member, relation: Relation, bound: Expr, attribute: Attribute): void {
    if (!member.owner) {
      const pressure = addSeenBound(this.game, indexOf(member), relation, bound, attribute);
      return void this.pressures.set(member, [...(this.pressures.get(member) ?? []), pressure]);
    }
    const player = this.playerOf(member);
    const { line } = member.statement;
    const shadowPrice = this.addShadowPrice(player, relation, line, `${member.name} ${relation}`);
    const expr = this.graph.subtract(this.graph.variable(indexOf(member)), bound);
    player.constraints.push({ line, expr, relation, ...shadowPrice });
  }

  /** A formula that the solver is given, all of whose numbers must be finite. A let that is only reported need not be. */
  private expr(term: Term, member: Member): Expr {
    const expr = this.formulas.expr(term, member.scope);
    if (member.statement.type !== 'objective') this.thresholds.refuseIn(expr, member.statement.line);
    if (this.isFinite(expr)) return expr;
    const used = new Set(nodesOf([expr]));
    const culprit = this.game.figures.find((figure) => used.has(figure.expr) && !this.isFinite(figure.expr));
    const whose = member.name || member.owner?.name;
    const subject = culprit ? `${quoted(culprit.name)}, from line ${culprit.line},` : `For ${whose}, this`;
    return fail(`${subject} has ${NO_FINITE_VALUE}`, term);
  }

  private isFinite(root: Expr): boolean {
    const met: Expr[] = [];
    const meet = (node: Expr): void => {
      if (this.finite[node.id]) return;
      while (this.finite.length <= node.id) this.finite.push(false);
      this.finite[node.id] = true;
      met.push(node);
    };
    meet(root);
    for (const node of met) node.args.forEach(meet);
    if (met.every(({ value, weights }) => Number.isFinite(value) && weights.every(Number.isFinite))) return true;
    for (const node of met) this.finite[node.id] = false;
    return false;
  }
}

function indexOf({ expr }: Member): number {
  if (!expr) throw new AlreadyReported();
  return expr.value;
}
