import { group } from 'd3-array';
import type { Firm, Plant } from '../economics/firm';
import { attitudeOf, RISK_NEUTRAL, type RiskMeasure } from '../economics/risk-attitude';
import type { Market } from '../market/model';
import { brief, indices, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import { NOT_NEGATIVE, type Requirement, type Resolver } from './resolver';
import type { FirmSpec, RiskSpec } from './schema';

const CONDUCT: Requirement = {
  words: 'from 0 (a price taker) to 1 (Cournot)',
  holds: (value) => value >= 0 && value <= 1,
};

const WEIGHT: Requirement = { words: 'from 0 to 1', holds: (value) => value >= 0 && value <= 1 };
const TAIL: Requirement = {
  words: 'a share above 0 and at most 1 (0.05 is 5%)',
  holds: (value) => value > 0 && value <= 1,
};
export const DEFAULT_TAIL = 0.05;

/** A row without an owner owns itself, so naming it as another row's owner merges the two. */
export function ownerName({ owner, name }: Pick<FirmSpec, 'owner' | 'name'>): string {
  return owner?.trim() ? owner : name;
}

/** Each owner's rows, in the order of their first. */
export function rowsByOwner(firms: readonly Pick<FirmSpec, 'owner' | 'name'>[]): Map<string, number[]> {
  return group(indices(firms.length), (row) => ownerName(firms[row]));
}

export function resolveOwners(
  resolver: Resolver,
  firms: FirmSpec[],
  plants: Plant[],
): Pick<Market, 'leaders' | 'followers'> {
  const conducts = firms.map(({ conduct }, row) =>
    conduct === undefined ? undefined : resolver.numberOr(1, conduct, ['firms', row, 'conduct'], CONDUCT),
  );
  const choices = firms.map(({ mayStayOut }) => mayStayOut);
  const risks = firms.map(({ risk }, row) => risk && resolveRisk(resolver, risk, row));
  const contracts = firms.map(({ contracted }, row) =>
    resolver.numberOr(0, contracted, ['firms', row, 'contracted'], NOT_NEGATIVE),
  );
  // Rows that share a name are reported as that, not as a merger gone wrong.
  const isSound = !resolver.hasProblems;

  /** One row of an owner is enough to state what belongs to all of them. */
  function agreed<T extends number | boolean | RiskMeasure>(
    key: string,
    values: (T | undefined)[],
    rows: number[],
  ): T | undefined {
    const stating = rows.filter((row) => values[row] !== undefined);
    const first = stating.at(0);
    if (first === undefined) return undefined;
    const value = values[first];
    for (const row of stating) {
      if (!isSound || JSON.stringify(values[row]) === JSON.stringify(value)) continue;
      resolver.report(
        ['firms', row, key],
        `This belongs to the owner, ${quoted(ownerName(firms[row]))}, and its plant ${quoted(firms[first].name)} has ${typeof value === 'number' ? brief(value) : typeof value === 'boolean' ? String(value) : 'another'}. Make the rows agree, or state it on one only.`,
      );
    }
    return value;
  }
  function checkRow(row: number, { name, plants: rows, mayStayOut }: Firm, leads: boolean): void {
    if (leads && firms[row].role !== 'leader')
      resolver.report(
        ['firms', row, 'role'],
        `Its owner, ${quoted(name)}, is a leader, so this plant must have the role of leader too.`,
      );
    if (leads && (conducts[row] ?? 1) !== 1)
      resolver.report(
        ['firms', row, 'conduct'],
        'Conduct is for followers, since a leader knows how the total responds to its output. Remove it, or make this firm a follower.',
      );
    if (mayStayOut && contracts[row] > 0)
      resolver.report(
        ['firms', row, 'contracted'],
        `${quoted(name)} may stay out (mayStayOut), but a firm that has sold already is in the market. Remove its contracts, or keep it in.`,
      );
    if (plants[row].count > 1 && (leads || rows.length > 1))
      resolver.report(
        ['firms', row, 'count'],
        'A count stands for independent followers, so it cannot go with the role of leader or a shared owner.',
      );
  }

  const [leaders, followers]: Firm[][] = [[], []];
  for (const [name, rows] of rowsByOwner(firms)) {
    const risk = agreed('risk', risks, rows);
    const owner: Firm = {
      name,
      plants: rows,
      attitude: risk ? attitudeOf(risk) : RISK_NEUTRAL,
      conduct: agreed('conduct', conducts, rows) ?? 1,
      mayStayOut: agreed('mayStayOut', choices, rows) ?? false,
      contracted: sum(rows.map((row) => contracts[row])),
    };
    const leads = rows.some((row) => firms[row].role === 'leader');
    if (isSound) for (const row of rows) checkRow(row, owner, leads);
    (leads ? leaders : followers).push(owner);
  }
  return { leaders, followers };
}

function resolveRisk(resolver: Resolver, risk: RiskSpec, row: number): RiskMeasure {
  const at = (key: string): (string | number)[] => ['firms', row, 'risk', key];
  return risk.measure === 'cvar'
    ? {
        measure: 'cvar',
        weight: resolver.number(risk.weight, at('weight'), WEIGHT),
        tail: resolver.numberOr(DEFAULT_TAIL, risk.tail, at('tail'), TAIL),
      }
    : { measure: 'variance', aversion: resolver.number(risk.aversion, at('aversion'), NOT_NEGATIVE) };
}
